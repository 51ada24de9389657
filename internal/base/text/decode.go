package text

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns a text file as UTF-8 with \n line ends. It takes UTF-8 and
// UTF-16, each with or without a byte-order mark, and else Windows-1252.
func Decode(data []byte) (string, error) {
	if enc := detect(data); enc != nil {
		var err error
		data, err = enc.NewDecoder().Bytes(data)
		if err != nil {
			return "", err
		}
	}
	// DOS ended a file with Ctrl-Z, and some instruments pad it with zeros.
	s := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a\x00")
	if strings.ContainsRune(s, 0) {
		return "", errors.New("this is not a text file; use UTF-8, UTF-16 or Windows-1252 text")
	}
	if strings.Contains(s, "\r") {
		s = lineEnds.Replace(s)
	}
	return s, nil
}

func detect(data []byte) encoding.Encoding {
	var zeros [2]int
	head := data[:min(len(data), 512)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")) || zeros[1] > len(head)/4 && zeros[1] > 4*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")) || zeros[0] > len(head)/4 && zeros[0] > 4*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data) || bytes.HasPrefix(data, []byte("\ufeff")):
		return nil
	}
	return charmap.Windows1252
}
