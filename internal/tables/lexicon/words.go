package lexicon

import "strings"

var (
	words = wordsOf(`
		derivatives: derivados, derivados financieros; fixed_income: renta fija; equity: renta variable; underlying: subyacente; front: primer vencimiento
		rank: orden; tenor: plazo; duration: duración; future: futuro, futuros; call; put; forward; repo: simultánea, simultáneas; option: opción
		daily: diaria, diario; expiry: vencimiento, al vencimiento; general: liquidador general; individual: liquidador individual; non_clearing: no liquidador
		active: activo, activa; reduce_only: solo reducir; suspended: suspendido, suspendida; excluded: excluido, excluida; reject: rechazar; alert: alerta, alertar
		own: propia, propio; client: cliente, tercero, terceros; residual; bond: bono; share: acción; last: último
		monday: lunes; tuesday: martes; wednesday: miércoles; thursday: jueves; friday: viernes; saturday: sábado; sunday: domingo
		new: nueva, nuevo; cancel: anular, anulación, cancelar; replace: corregir, corrección, reemplazar; none: ninguno, ninguna`)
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

// Answer returns yes or no, or the text itself if it is neither.
func Answer(text string) string {
	if strings.ContainsAny(text, "-+?.,%$") { // which folding would drop
		return text
	}
	return answers.translate(text)
}

func (n *Names) translate(text string) string {
	if n.names[text] == text {
		return text
	} else if word := n.Find(text); word != "" {
		return word
	}
	return text
}

// EnglishWords translates a list. Its words may also be separated by commas, and a name may have several.
func EnglishWords(text string) string {
	const longestName = 2
	list := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,;\t\n\u00a0", r) })
	var all []string
	for len(list) > 0 {
		count := min(longestName, len(list))
		if words.Find(strings.Join(list[:count], " ")) == "" || fold(list[count-1]) == "" {
			count = 1
		}
		all, list = append(all, EnglishWord(strings.Join(list[:count], " "))), list[count:]
	}
	return strings.Join(all, " ")
}
