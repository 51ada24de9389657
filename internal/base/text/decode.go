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

// lineEnds converts the line ends of Windows and of the classic Mac OS. A CR CR LF comes from converting a file twice.
var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns the content of a text file as UTF-8 with \n line ends. It recognises UTF-8 and UTF-16, each with or
// without a byte-order mark, and takes anything else for Windows-1252. A file with NUL bytes inside is refused.
func Decode(data []byte) (string, error) {
	if enc := detectEncoding(data); enc != nil {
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

// detectEncoding guesses the encoding of a file. It returns nil for UTF-8, which needs no conversion.
//
// UTF-16 without a byte-order mark is recognised by its zero bytes. The high byte of each ASCII character is 0, and it
// lies at odd offsets in little-endian text and at even offsets in big-endian text.
func detectEncoding(data []byte) encoding.Encoding {
	const (
		// sampleBytes is how much of the file is examined: a few lines.
		sampleBytes = 512
		// minZeroRatio is how many times more zeros the high bytes must have than the low bytes.
		// Binary data and padding have zeros at both offsets.
		minZeroRatio = 4
	)
	const (
		evenOffsets = 0
		oddOffsets  = 1
	)
	var zeros [2]int // It counts the zero bytes at evenOffsets and at oddOffsets.
	head := data[:min(len(data), sampleBytes)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	hasHighBytesAt := func(parity int) bool {
		characters := len(head) / 2
		return zeros[parity] > characters/2 && zeros[parity] > minZeroRatio*zeros[1-parity]
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")) || hasHighBytesAt(oddOffsets):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")) || hasHighBytesAt(evenOffsets):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data) || bytes.HasPrefix(data, []byte("\ufeff")):
		return nil
	}
	return charmap.Windows1252
}
