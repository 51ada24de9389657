package code

import (
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
)

// identifier matches the names that are valid in both C and Verilog. C reserves a leading underscore, and guarantees
// only 63 significant characters.
var identifier = text.Pattern(`^[A-Za-z][A-Za-z0-9_]{0,62}$`)

// keywords holds the reserved words of C, of Verilog and of SystemVerilog. The last are included because many tools
// read Verilog as SystemVerilog.
var keywords = strings.Fields(`
	auto bool break case char const continue default do double else enum extern false float for goto if inline int
	long register restrict return short signed sizeof static struct switch true typedef typeof union unsigned void
	volatile while

	always and assign automatic begin buf bufif0 bufif1 casex casez cell cmos config deassign defparam design
	disable edge end endcase endconfig endfunction endgenerate endmodule endprimitive endspecify endtable endtask
	event force forever fork function generate genvar highz0 highz1 ifnone incdir include initial inout input
	instance integer join large liblist library localparam macromodule medium module nand negedge nmos nor
	noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup
	pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0
	rtranif1 scalared showcancelled small specify specparam strong0 strong1 supply0 supply1 table task time tran
	tranif0 tranif1 tri tri0 tri1 triand trior trireg use uwire vectored wait wand weak0 weak1 wire wone wor wreal
	xnor xor

	accept_on alias always_comb always_ff always_latch assert assume before bind bins binsof bit byte chandle
	checker class clocking constraint context cover covergroup coverpoint cross dist endchecker endclass endclocking
	endgroup endinterface endpackage endprogram endproperty endsequence eventually expect export extends final
	first_match foreach forkjoin global iff ignore_bins illegal_bins implements implies import inside interconnect
	interface intersect join_any join_none let local logic longint matches modport nettype new nexttime null package
	packed priority program property protected pure rand randc randcase randsequence ref reject_on s_always
	s_eventually s_nexttime s_until s_until_with sequence shortint shortreal soft solve string strong super
	sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit type unique unique0 until until_with
	untyped var virtual wait_order weak wildcard with within`)

// vhdlReserved holds the reserved words of VHDL up to VHDL-2008. After them come the names that the generated code
// uses from libraries or defines itself, which an entity of the same name would hide.
var vhdlReserved = strings.Fields(`
	abs access after alias all and architecture array assert assume assume_guarantee attribute begin block body
	buffer bus case component configuration constant context cover default disconnect downto else elsif end entity
	exit fairness file for force function generate generic group guarded if impure in inertial inout is label library
	linkage literal loop map mod nand new next nor not null of on open or others out package parameter port postponed
	procedure process property protected pure range record register reject release rem report restrict
	restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl strong subtype then to
	transport type unaffected units until use variable vmode vprop vunit wait when while with xnor xor

	ieee std work std_logic signed unsigned positive resize rising_edge shift_left shift_right to_integer to_signed
	to_unsigned fit`)

// CheckName returns an error if a module cannot have that name in the language.
func (l *Language) CheckName(name string) error {
	if err := CheckName(name); err != nil || l != VHDL {
		return err
	}
	if strings.Contains(name+"_", "__") {
		return invalid.Key("name", "%s is not an identifier in VHDL; use no underscore at the end, and none doubled",
			text.Quote(name))
	}
	if lower := strings.ToLower(name); IsPort(lower) || slices.Contains(vhdlReserved, lower) {
		return invalid.Key("name", "%s has a meaning of its own in VHDL; use another identifier, such as %s_dsm",
			text.Quote(name), name)
	}
	return nil
}

// CheckName returns an error unless a module can have that name in both C and Verilog.
func CheckName(name string) error {
	if !identifier().MatchString(name) {
		return invalid.Key("name",
			"%s is not an identifier; use a letter, then up to 62 letters, digits and underscores", text.Quote(name))
	}
	if slices.Contains(keywords, name) {
		return invalid.Key("name", "%s is a keyword of C or Verilog; use another identifier, such as %s_dsm",
			text.Quote(name), name)
	}
	return nil
}

// IsPort reports whether a name is taken by a port of the generated module.
func IsPort(name string) bool { return slices.Contains([]string{"clk", "rst", "en", "x", "y"}, name) }
