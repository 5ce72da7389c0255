package lexicon

import (
	"cmp"
	"strings"
)

var (
	// words has the Spanish spellings of the words that a cell may hold.
	words = wordsOf(`
		derivatives: derivados, derivados financieros; fixed_income: renta fija; equity: renta variable
		underlying: subyacente; front: primer vencimiento
		rank: orden; tenor: plazo; duration: duración
		future: futuro, futuros; call; put; forward; repo: simultánea, simultáneas; option: opción
		daily: diaria, diario; expiry: vencimiento, al vencimiento
		general: liquidador general; individual: liquidador individual; non_clearing: no liquidador
		active: activo, activa; reduce_only: solo reducir; suspended: suspendido, suspendida
		excluded: excluido, excluida; reject: rechazar; alert: alerta, alertar
		own: propia, propio; client: cliente, tercero, terceros; residual; bond: bono; share: acción; last: último
		monday: lunes; tuesday: martes; wednesday: miércoles; thursday: jueves; friday: viernes
		saturday: sábado; sunday: domingo
		new: nueva, nuevo; cancel: anular, anulación, cancelar; replace: corregir, corrección, reemplazar
		none: ninguno, ninguna`)
	answers = wordsOf(`yes: sí, s, y, true, verdadero, 1; no: n, false, falso, 0`)
)

// wordsOf reads entries such as "word: one spelling, another", which a semicolon or a line's end separates.
func wordsOf(entries string) *Names {
	var terms []Term
	for entry := range strings.FieldsFuncSeq(entries, func(r rune) bool { return r == ';' || r == '\n' }) {
		word, aliases, _ := strings.Cut(entry, ":")
		terms = append(terms, Term{Name: strings.TrimSpace(word), Aliases: aliases})
	}
	return NewNames(terms...)
}

// EnglishWord returns the product's word for a text, or the text itself if it spells none.
func EnglishWord(text string) string { return words.translate(text) }

// YesOrNo returns yes or no, or the text itself if it is neither.
func YesOrNo(text string) string {
	if strings.ContainsAny(text, "-+?.,%$") { // Folding would drop these, and read -1 as 1.
		return text
	}
	return answers.translate(text)
}

func (n *Names) translate(text string) string {
	if n.names[text] == text { // This saves folding the usual cell.
		return text
	}
	return cmp.Or(n.Find(text), text)
}

// EnglishWords applies EnglishWord to a list, and joins the results with spaces. Spaces, commas or semicolons separate
// the items, and an item may have two words.
func EnglishWords(text string) string {
	const longestName = 2 // in words, as in "renta fija"
	list := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,;\t\n\u00a0", r) })
	var all []string
	for len(list) > 0 {
		count := min(longestName, len(list))
		if words.Find(strings.Join(list[:count], " ")) == "" || fold(list[count-1]) == "" {
			count = 1
		}
		all = append(all, EnglishWord(strings.Join(list[:count], " ")))
		list = list[count:]
	}
	return strings.Join(all, " ")
}
