package latin1

import "testing"

func TestTextEncodesAndDecodesFromEitherUTF8OrLatin1(t *testing.T) {
	for _, c := range []struct{ name, text, encoded string }{
		{"ASCII", "T-1", "T-1"},
		{"Latin-1", "NIÑO-ÿ", "NI\xd1O-\xff"},
		{"beyond Latin-1", "Ñ€", "Ñ€"},
		{"Latin-1 that would pass for UTF-8", "Ã±", "Ã±"},
	} {
		if got := Encode(c.text); got != c.encoded {
			t.Errorf("%s: encoded as %q, want %q", c.name, got, c.encoded)
		}
		for _, spelling := range []string{c.text, c.encoded} {
			if got := Decode(spelling); got != c.text {
				t.Errorf("%s: %q decoded as %q", c.name, spelling, got)
			}
		}
	}
}
