//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// Each loop here is its namesake in single.go, operation for operation.
//
// DI holds the call; R8, R9 and R10 walk its noise, input and dither; R11 counts the samples that are left;
// R12 is 0 unless there are two levels. Y13 holds the sign bit, Y14 the peak, and Y10 to Y12 are scratch.

#define BEGIN \
	MOVQ    call_noise(DI), R8      \
	MOVQ    call_u(DI), R9          \
	MOVQ    call_dither(DI), R10    \
	MOVQ    call_count(DI), R11     \
	MOVBQZX call_twoLevels(DI), R12 \
	VMOVUPD call_sign(DI), Y13      \
	VXORPD  Y14, Y14, Y14

// QUANTIZE turns y into the error of the sample that lies so many on, and writes its v − u.
// With two levels, top is 1.
#define QUANTIZE(y, on) \
	VBROADCASTSD (8*on)(R10), Y10           \
	VADDPD       Y10, y, Y10                \
	TESTQ        R12, R12                   \
	JZ           4(PC)                      \
	VANDPD       Y13, Y10, Y10              \
	VORPD        call_top(DI), Y10, Y10     \
	JMP          8(PC)                      \
	VMULPD       call_middle(DI), Y10, Y10  \
	VADDPD       call_offset(DI), Y10, Y10  \
	VROUNDPD     $9, Y10, Y10               \
	VMAXPD       call_zero(DI), Y10, Y10    \
	VMINPD       call_top(DI), Y10, Y10     \
	VSUBPD       call_middle(DI), Y10, Y10  \
	VMULPD       call_step(DI), Y10, Y10    \
	VANDNPD      y, Y13, Y11                \
	VSUBPD       y, Y10, y                  \
	VMAXPD       Y14, Y11, Y14              \
	VSUBPD       (32*on)(R9), Y10, Y10      \
	VMOVUPD      Y10, (32*on)(R8)

#define ADVANCE(samples) \
	ADDQ $(32*samples), R8 \
	ADDQ $(32*samples), R9 \
	ADDQ $(8*samples), R10 \
	SUBQ $samples, R11

#define END \
	VMOVUPD Y14, call_peak(DI) \
	VZEROUPPER

// ADD adds a·e to a sum.
#define ADD(a, e, sum) \
	VMULPD a, e, Y12 \
	VADDPD Y12, sum, sum

// NEWEST finishes the sample that lies so many into the block, and leaves its error in its place.
#define NEWEST(y, on) \
	QUANTIZE(y, on) \
	VMOVUPD y, (32*on)(BX)

// Y0 to Y7 hold the block's sums: eight chains keep both adders busy. The first sample's tap for
// the error at BX is 224(AX), and each later sample has the one before.
TEXT ·firAVX2(SB), NOSPLIT, $0-32
	MOVQ c+0(FP), DI
	MOVQ errors+24(FP), SI
	BEGIN

block:
	MOVQ    taps+8(FP), AX
	MOVQ    order+16(FP), CX
	MOVQ    SI, BX
	VMOVUPD (R9), Y0
	VMOVUPD 32(R9), Y1
	VMOVUPD 64(R9), Y2
	VMOVUPD 96(R9), Y3
	VMOVUPD 128(R9), Y4
	VMOVUPD 160(R9), Y5
	VMOVUPD 192(R9), Y6
	VMOVUPD 224(R9), Y7

older:
	VMOVUPD (BX), Y8
	ADD(224(AX), Y8, Y0)
	ADD(192(AX), Y8, Y1)
	ADD(160(AX), Y8, Y2)
	ADD(128(AX), Y8, Y3)
	ADD(96(AX), Y8, Y4)
	ADD(64(AX), Y8, Y5)
	ADD(32(AX), Y8, Y6)
	ADD((AX), Y8, Y7)
	ADDQ    $32, AX
	ADDQ    $32, BX
	DECQ    CX
	JNZ     older

	// The block's own errors reach its later samples through the last seven taps.
	NEWEST(Y0, 0)
	ADD(192(AX), Y0, Y1)
	ADD(160(AX), Y0, Y2)
	ADD(128(AX), Y0, Y3)
	ADD(96(AX), Y0, Y4)
	ADD(64(AX), Y0, Y5)
	ADD(32(AX), Y0, Y6)
	ADD((AX), Y0, Y7)
	NEWEST(Y1, 1)
	ADD(192(AX), Y1, Y2)
	ADD(160(AX), Y1, Y3)
	ADD(128(AX), Y1, Y4)
	ADD(96(AX), Y1, Y5)
	ADD(64(AX), Y1, Y6)
	ADD(32(AX), Y1, Y7)
	NEWEST(Y2, 2)
	ADD(192(AX), Y2, Y3)
	ADD(160(AX), Y2, Y4)
	ADD(128(AX), Y2, Y5)
	ADD(96(AX), Y2, Y6)
	ADD(64(AX), Y2, Y7)
	NEWEST(Y3, 3)
	ADD(192(AX), Y3, Y4)
	ADD(160(AX), Y3, Y5)
	ADD(128(AX), Y3, Y6)
	ADD(96(AX), Y3, Y7)
	NEWEST(Y4, 4)
	ADD(192(AX), Y4, Y5)
	ADD(160(AX), Y4, Y6)
	ADD(128(AX), Y4, Y7)
	NEWEST(Y5, 5)
	ADD(192(AX), Y5, Y6)
	ADD(160(AX), Y5, Y7)
	NEWEST(Y6, 6)
	ADD(192(AX), Y6, Y7)
	NEWEST(Y7, 7)
	ADDQ $256, SI
	ADVANCE(8)
	JNZ  block
	END
	RET

// Y0 holds the last error, Y1 the sum, Y2 a section's input, Y3 the section's before, and Y8 the warp.
TEXT ·warpedAVX2(SB), NOSPLIT, $0-48
	MOVQ    c+0(FP), DI
	MOVQ    warp+24(FP), AX
	VMOVUPD (AX), Y8
	MOVQ    direct+32(FP), AX
	VMOVUPD (AX), Y9
	MOVQ    last+40(FP), SI
	VMOVUPD (SI), Y0
	BEGIN

sample:
	MOVQ    links+8(FP), BX
	MOVQ    order+16(FP), CX
	VMOVUPD (R9), Y1
	VMOVAPD Y0, Y2
	VXORPD  Y3, Y3, Y3

link:
	VMOVUPD vectorLink_state(BX), Y4
	ADD(vectorLink_gain(BX), Y4, Y1)
	ADD(Y8, Y4, Y2)
	VMULPD  Y8, Y3, Y3
	VSUBPD  Y3, Y2, Y3
	VMOVUPD Y3, vectorLink_state(BX)
	VMOVAPD Y4, Y2
	ADDQ    $vectorLink__size, BX
	DECQ    CX
	JNZ     link

	VMULPD  Y9, Y0, Y0
	VADDPD  Y1, Y0, Y0
	QUANTIZE(Y0, 0)
	ADVANCE(1)
	JNZ     sample
	VMOVUPD Y0, (SI)
	END
	RET

TEXT ·sectionsAVX2(SB), NOSPLIT, $0-24
	MOVQ c+0(FP), DI
	BEGIN

sample:
	MOVQ    sections+8(FP), BX
	MOVQ    count+16(FP), CX
	VMOVUPD (R9), Y0

sum:
	VADDPD vectorSection_s1(BX), Y0, Y0
	ADDQ   $vectorSection__size, BX
	DECQ   CX
	JNZ    sum

	QUANTIZE(Y0, 0)
	MOVQ sections+8(FP), BX
	MOVQ count+16(FP), CX

push:
	VADDPD  vectorSection_s1(BX), Y0, Y1
	VMULPD  vectorSection_b1(BX), Y0, Y2
	VADDPD  vectorSection_s2(BX), Y2, Y2
	VMULPD  vectorSection_a1(BX), Y1, Y3
	VSUBPD  Y3, Y2, Y2
	VMOVUPD Y2, vectorSection_s1(BX)
	VMULPD  vectorSection_b2(BX), Y0, Y2
	VMULPD  vectorSection_a2(BX), Y1, Y3
	VSUBPD  Y3, Y2, Y2
	VMOVUPD Y2, vectorSection_s2(BX)
	VMOVAPD Y1, Y0
	ADDQ    $vectorSection__size, BX
	DECQ    CX
	JNZ     push

	ADVANCE(1)
	JNZ sample
	END
	RET

// mixAVX2 takes two samples of each wave at a time.
TEXT ·mixAVX2(SB), NOSPLIT, $0-32
	MOVQ    u+0(FP), DI
	MOVQ    waves+8(FP), SI
	MOVQ    gains+16(FP), AX
	MOVQ    count+24(FP), CX
	VMOVUPD (AX), Y8
	MOVQ    (SI), R8
	MOVQ    24(SI), R9
	MOVQ    48(SI), R10
	MOVQ    72(SI), R11
	XORQ    AX, AX

next:
	VMOVUPD     (R8)(AX*8), X0
	VMOVUPD     (R9)(AX*8), X1
	VINSERTF128 $1, (R10)(AX*8), Y0, Y0
	VINSERTF128 $1, (R11)(AX*8), Y1, Y1
	VUNPCKLPD   Y1, Y0, Y2
	VUNPCKHPD   Y1, Y0, Y3
	VMULPD      Y8, Y2, Y2
	VMULPD      Y8, Y3, Y3
	VMOVUPD     Y2, (DI)
	VMOVUPD     Y3, 32(DI)
	ADDQ        $64, DI
	ADDQ        $2, AX
	CMPQ        AX, CX
	JLT         next
	VZEROUPPER
	RET
