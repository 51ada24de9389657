//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// Each kernel computes the same as the function in kernel.go whose name ends in Plain, four nodes at a time.
// Fused multiply-adds and the order of the sums make the last digits differ. The number of nodes must be a
// multiple of four, and not 0. AX is the index of the first of the four nodes in hand.

#define ZERO(r) VXORPD r, r, r

// TOTAL stores the sum of the four lanes of the register whole at the address at. The argument low names the
// lower half of the same register. It overwrites X0.
#define TOTAL(whole, low, at) \
	VEXTRACTF128 $1, whole, X0 \
	VADDPD       low, X0, X0   \
	VHADDPD      X0, X0, X0    \
	VMOVSD       X0, at

// powersAVX2 keeps x in Y0, y in Y1, x·y in Y2, and the product so far in Y3.
// SI points to a section, and CX counts the sections that are left.
TEXT ·powersAVX2(SB), NOSPLIT, $0-88
	MOVQ out+0(FP), DI
	MOVQ x_base+40(FP), R8
	MOVQ y_base+64(FP), R9
	XORQ AX, AX

nodes:
	VMOVUPD      (R8)(AX*8), Y0
	VMOVUPD      (R9)(AX*8), Y1
	VMULPD       Y0, Y1, Y2
	VBROADCASTSD scale+32(FP), Y3
	MOVQ         sections_base+8(FP), SI
	MOVQ         sections_len+16(FP), CX

factor:
	VBROADCASTSD section_m(SI), Y4
	VBROADCASTSD section_c(SI), Y5
	VBROADCASTSD section_b(SI), Y6
	VMULPD       Y1, Y4, Y4
	VFNMADD231PD Y0, Y5, Y4 // m·y − c·x
	VMULPD       Y6, Y6, Y6
	VMULPD       Y2, Y6, Y6
	VFMADD231PD  Y4, Y4, Y6 // f
	VMULPD       Y6, Y3, Y3
	ADDQ         $section__size, SI
	DECQ         CX
	JNZ          factor

	VMOVUPD Y3, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, x_len+48(FP)
	JLT     nodes
	VZEROUPPER
	RET

// slopesAVX2 keeps b in Y6, the offset in Y7, the constant 2 in Y8, and the seven fields of sectionSums,
// in their order, in Y9 to Y15.
TEXT ·slopesAVX2(SB), NOSPLIT, $0-104
	MOVQ         rowM+0(FP), DI
	MOVQ         rowB+8(FP), DX
	MOVQ         s+16(FP), SI
	MOVQ         x_base+32(FP), R8
	MOVQ         y_base+56(FP), R9
	MOVQ         coefficient+80(FP), R10
	VBROADCASTSD section_b(SI), Y6
	VBROADCASTSD offset+24(FP), Y7
	MOVQ         $0x4000000000000000, AX // 2.0
	VMOVQ        AX, X8
	VBROADCASTSD X8, Y8
	ZERO(Y9)
	ZERO(Y10)
	ZERO(Y11)
	ZERO(Y12)
	ZERO(Y13)
	ZERO(Y14)
	ZERO(Y15)
	XORQ         AX, AX

nodes:
	VMOVUPD      (R8)(AX*8), Y0
	VMOVUPD      (R9)(AX*8), Y1
	VBROADCASTSD section_m(SI), Y2
	VBROADCASTSD section_c(SI), Y3
	VMULPD       Y1, Y2, Y2
	VFNMADD231PD Y0, Y3, Y2 // m·y − c·x
	VMULPD       Y0, Y1, Y0 // x·y
	VMULPD       Y0, Y6, Y1 // b·x·y
	VBROADCASTSD tiny+88(FP), Y3
	VFMADD231PD  Y1, Y6, Y3
	VFMADD231PD  Y2, Y2, Y3 // f
	VDIVPD       Y3, Y8, Y3 // r
	VMULPD       Y3, Y2, Y2 // e
	VMULPD       Y3, Y1, Y1 // a
	VMOVUPD      Y2, (DI)(AX*8)
	VSUBPD       Y7, Y1, Y4
	VMOVUPD      Y4, (DX)(AX*8)

	// Multiply r, e and a by the coefficient, into Y3, Y5 and Y4, and add to the sums.
	VMOVUPD     (R10)(AX*8), Y4
	VMULPD      Y4, Y3, Y3
	VMULPD      Y4, Y2, Y5
	VMULPD      Y4, Y1, Y4
	VADDPD      Y5, Y9, Y9
	VADDPD      Y4, Y10, Y10
	VADDPD      Y3, Y11, Y11
	VFMADD231PD Y3, Y0, Y12
	VFMADD231PD Y5, Y2, Y13
	VFMADD231PD Y5, Y1, Y14
	VFMADD231PD Y4, Y1, Y15
	ADDQ        $4, AX
	CMPQ        AX, x_len+40(FP)
	JLT         nodes

	MOVQ sums+96(FP), DI
	TOTAL(Y9, X9, sectionSums_e(DI))
	TOTAL(Y10, X10, sectionSums_a(DI))
	TOTAL(Y11, X11, sectionSums_r(DI))
	TOTAL(Y12, X12, sectionSums_rxy(DI))
	TOTAL(Y13, X13, sectionSums_ee(DI))
	TOTAL(Y14, X14, sectionSums_ea(DI))
	TOTAL(Y15, X15, sectionSums_aa(DI))
	VZEROUPPER
	RET

// ROW is the size of a block in bytes, and so the distance from one row to the next.
#define ROW (8*const_blockNodes)

// productsAVX2 takes four rows at a time, and keeps their sums in Y0 to Y3.
// SI points to the first of the four, and CX counts the rows that are left.
TEXT ·productsAVX2(SB), NOSPLIT, $0-72
	MOVQ out_base+0(FP), DI
	MOVQ rows_base+24(FP), SI
	MOVQ rows_len+32(FP), CX
	MOVQ u+48(FP), R8
	MOVQ coefficient+56(FP), R9
	MOVQ nodes+64(FP), DX

rows:
	ZERO(Y0)
	ZERO(Y1)
	ZERO(Y2)
	ZERO(Y3)
	XORQ AX, AX

nodes:
	VMOVUPD     (R8)(AX*8), Y4
	VMULPD      (R9)(AX*8), Y4, Y4
	VFMADD231PD (0*ROW)(SI)(AX*8), Y4, Y0
	VFMADD231PD (1*ROW)(SI)(AX*8), Y4, Y1
	VFMADD231PD (2*ROW)(SI)(AX*8), Y4, Y2
	VFMADD231PD (3*ROW)(SI)(AX*8), Y4, Y3
	ADDQ        $4, AX
	CMPQ        AX, DX
	JLT         nodes

	// Lane j of Y0 becomes the sum of the lanes of Yj.
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x21, Y2, Y0, Y1
	VBLENDPD   $0x0c, Y2, Y0, Y0
	VADDPD     Y1, Y0, Y0
	VADDPD     (DI), Y0, Y0
	VMOVUPD    Y0, (DI)
	ADDQ       $32, DI
	ADDQ       $(4*ROW), SI
	SUBQ       $4, CX
	JGT        rows
	VZEROUPPER
	RET
