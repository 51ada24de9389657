//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// Each loop here does what the plain loop of the same form does in single.go, operation for operation.
//
// DI points to the kernelArgs. R8, R9 and R10 point to the current sample of the difference v − u, the input and the
// dither. R11 counts the samples that are left, and R12 is 0 unless the quantizer has two levels. Y13 holds the sign
// bit and Y14 the peak of |y|. Y10 to Y12 are scratch registers.

#define BEGIN \
	MOVQ    kernelArgs_difference(DI), R8 \
	MOVQ    kernelArgs_u(DI), R9          \
	MOVQ    kernelArgs_dither(DI), R10    \
	MOVQ    kernelArgs_count(DI), R11     \
	MOVBQZX kernelArgs_twoLevels(DI), R12 \
	VMOVUPD kernelArgs_signBit(DI), Y13   \
	VXORPD  Y14, Y14, Y14

// QUANTIZE is quantizer.Uniform.Nearest for the sample that lies "on" samples after the current one. It replaces the
// quantizer's input y by the error e, updates the peak, and stores v − u. With two levels maxIndex is 1, so joining it
// with the sign bit gives ±1.
#define QUANTIZE(y, on) \
	VBROADCASTSD (8*on)(R10), Y10                  \
	VADDPD       Y10, y, Y10                       \
	TESTQ        R12, R12                          \
	JZ           4(PC)                             \
	VANDPD       Y13, Y10, Y10                     \
	VORPD        kernelArgs_maxIndex(DI), Y10, Y10 \
	JMP          8(PC)                             \
	VMULPD   kernelArgs_stepsPerUnit(DI), Y10, Y10   \
	VADDPD   kernelArgs_roundingOffset(DI), Y10, Y10 \
	VROUNDPD $9, Y10, Y10                            \
	VMAXPD   kernelArgs_minIndex(DI), Y10, Y10       \
	VMINPD   kernelArgs_maxIndex(DI), Y10, Y10       \
	VSUBPD   kernelArgs_stepsPerUnit(DI), Y10, Y10   \
	VMULPD   kernelArgs_step(DI), Y10, Y10           \
	VANDNPD  y, Y13, Y11                             \
	VSUBPD   y, Y10, y                               \
	VMAXPD   Y14, Y11, Y14                           \
	VSUBPD   (32*on)(R9), Y10, Y10                   \
	VMOVUPD  Y10, (32*on)(R8)

#define ADVANCE(samples) \
	ADDQ $(32*samples), R8 \
	ADDQ $(32*samples), R9 \
	ADDQ $(8*samples), R10 \
	SUBQ $samples, R11

#define END \
	VMOVUPD Y14, kernelArgs_peak(DI) \
	VZEROUPPER

// ADD adds a·e to a sum.
#define ADD(a, e, sum) \
	VMULPD a, e, Y12     \
	VADDPD Y12, sum, sum

// The FIR loop takes a block of eight samples at a time, in two stages. In the first, the eight sums in Y0 to Y7 take
// in every error from before the block. They are independent, so they keep both of the processor's adders busy. In the
// second, each sample in turn takes in the errors of the block's earlier samples, and is quantized. That is one long
// chain of dependent steps, so it is interleaved with the first stage of the next block (software pipelining).
//
// In the first stage BX points to an error, and 224(AX) is its tap for the block's first sample. For each later sample
// the tap lies one vector lower. In the second stage the sums are on the stack, SI points to where the block's errors
// go, and 224(DX) lies just past the last tap.

// START begins the sums of a block with its input, to which AX points.
#define START \
	VMOVUPD (AX), Y0    \
	VMOVUPD 32(AX), Y1  \
	VMOVUPD 64(AX), Y2  \
	VMOVUPD 96(AX), Y3  \
	VMOVUPD 128(AX), Y4 \
	VMOVUPD 160(AX), Y5 \
	VMOVUPD 192(AX), Y6 \
	VMOVUPD 224(AX), Y7

// OLDER adds count errors from before the block to all eight sums. The count is at least 1.
#define OLDER(count) \
	MOVQ    count, CX    \
	VMOVUPD (BX), Y8     \
	ADD(224(AX), Y8, Y0) \
	ADD(192(AX), Y8, Y1) \
	ADD(160(AX), Y8, Y2) \
	ADD(128(AX), Y8, Y3) \
	ADD(96(AX), Y8, Y4)  \
	ADD(64(AX), Y8, Y5)  \
	ADD(32(AX), Y8, Y6)  \
	ADD((AX), Y8, Y7)    \
	ADDQ    $32, AX      \
	ADDQ    $32, BX      \
	DECQ    CX           \
	JNZ     -20(PC)

// OWN adds the error of the block's sample "from" to y, the sum of its later sample "on".
#define OWN(from, on, y) \
	VMOVUPD (32*from)(SI), Y10          \
	ADD((224-32*(on-from))(DX), Y10, y)

// FINISH adds the previous sample's error, which is still in the register "before", and quantizes the sample "on".
// That sample's error is left in y, and is stored with the other errors.
#define FINISH(on, before, y) \
	ADD(192(DX), before, y) \
	QUANTIZE(y, on)         \
	VMOVUPD y, (32*on)(SI)

// After each of a block's first seven samples, the next block's sums take in perSample errors, and after the eighth
// they take in the rest. So the order is 7·perSample + rest. Since 1 ≤ perSample ≤ rest, no error is read before it is
// written.
TEXT ·firAVX2(SB), NOSPLIT, $256-48
	MOVQ c+0(FP), DI
	BEGIN
	MOVQ R9, AX
	START
	MOVQ taps+8(FP), AX
	MOVQ errors+16(FP), BX
	OLDER(order+24(FP))
	MOVQ AX, DX
	MOVQ BX, SI
	MOVQ errors+16(FP), R13

block:
	VMOVUPD Y0, (SP)
	VMOVUPD Y1, 32(SP)
	VMOVUPD Y2, 64(SP)
	VMOVUPD Y3, 96(SP)
	VMOVUPD Y4, 128(SP)
	VMOVUPD Y5, 160(SP)
	VMOVUPD Y6, 192(SP)
	VMOVUPD Y7, 224(SP)

	// After the last block there is no input, and the first stage computes sums that are never used.
	CMPQ R11, $8
	JEQ  interleaved
	LEAQ 256(R9), AX
	START

interleaved:
	MOVQ taps+8(FP), AX
	ADDQ $256, R13
	MOVQ R13, BX

	VMOVUPD (SP), Y9
	QUANTIZE(Y9, 0)
	VMOVUPD Y9, (SI)
	OLDER(perSample+32(FP))

	VMOVUPD 32(SP), Y15
	FINISH(1, Y9, Y15)
	OLDER(perSample+32(FP))

	VMOVUPD 64(SP), Y9
	OWN(0, 2, Y9)
	FINISH(2, Y15, Y9)
	OLDER(perSample+32(FP))

	VMOVUPD 96(SP), Y15
	OWN(0, 3, Y15)
	OWN(1, 3, Y15)
	FINISH(3, Y9, Y15)
	OLDER(perSample+32(FP))

	VMOVUPD 128(SP), Y9
	OWN(0, 4, Y9)
	OWN(1, 4, Y9)
	OWN(2, 4, Y9)
	FINISH(4, Y15, Y9)
	OLDER(perSample+32(FP))

	VMOVUPD 160(SP), Y15
	OWN(0, 5, Y15)
	OWN(1, 5, Y15)
	OWN(2, 5, Y15)
	OWN(3, 5, Y15)
	FINISH(5, Y9, Y15)
	OLDER(perSample+32(FP))

	VMOVUPD 192(SP), Y9
	OWN(0, 6, Y9)
	OWN(1, 6, Y9)
	OWN(2, 6, Y9)
	OWN(3, 6, Y9)
	OWN(4, 6, Y9)
	FINISH(6, Y15, Y9)
	OLDER(perSample+32(FP))

	VMOVUPD 224(SP), Y15
	OWN(0, 7, Y15)
	OWN(1, 7, Y15)
	OWN(2, 7, Y15)
	OWN(3, 7, Y15)
	OWN(4, 7, Y15)
	OWN(5, 7, Y15)
	FINISH(7, Y9, Y15)
	OLDER(rest+40(FP))

	ADDQ $256, SI
	ADVANCE(8)
	JNZ  block
	END
	RET

// Y0 holds the last error, Y1 the sum of the input and the feedback, Y2 a section's input, Y3 the new state of the
// section before, Y8 the warp λ, and Y9 the direct gain of the last error.
TEXT ·warpedAVX2(SB), NOSPLIT, $0-48
	MOVQ    c+0(FP), DI
	MOVQ    warp+24(FP), AX
	VMOVUPD (AX), Y8
	MOVQ    direct+32(FP), AX
	VMOVUPD (AX), Y9
	MOVQ    lastError+40(FP), SI
	VMOVUPD (SI), Y0
	BEGIN

sample:
	MOVQ    allPasses+8(FP), BX
	MOVQ    order+16(FP), CX
	VMOVUPD (R9), Y1
	VMOVAPD Y0, Y2
	VXORPD  Y3, Y3, Y3

link:
	VMOVUPD vectorAllPass_state(BX), Y4
	ADD(vectorAllPass_gain(BX), Y4, Y1)
	ADD(Y8, Y4, Y2)
	VMULPD  Y8, Y3, Y3
	VSUBPD  Y3, Y2, Y3
	VMOVUPD Y3, vectorAllPass_state(BX)
	VMOVAPD Y4, Y2
	ADDQ    $vectorAllPass__size, BX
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

// BIQUAD takes the input x through the section at BX, whose states are s1 and s2. It leaves the output in x, and the
// next states in Y2 and Y3. The order of its operations is that of loopfilter.Filter.Step.
#define BIQUAD(x, s1, s2) \
	VADDPD  s1(BX), x, Y4                   \
	VMULPD  correctedSection_b1(BX), x, Y2  \
	VMULPD  correctedSection_a1(BX), Y4, Y5 \
	VSUBPD  Y5, Y2, Y2                      \
	VADDPD  s2(BX), Y2, Y2                  \
	VMULPD  correctedSection_b2(BX), x, Y3  \
	VMULPD  correctedSection_a2(BX), Y4, Y5 \
	VSUBPD  Y5, Y3, Y3                      \
	VMOVAPD Y4, x

// CORRECT adds to a state the entry for each lane's code, in X6, from the column at SI. It then moves to the next
// column, which is DX entries on.
#define CORRECT(state) \
	VPCMPEQQ   Y8, Y8, Y8           \
	VXORPD     Y7, Y7, Y7           \
	VGATHERDPD Y8, (SI)(X6*8), Y7   \
	VADDPD     Y7, state, state     \
	LEAQ       (SI)(DX*8), SI

// QUANTIZE_CORRECTED is QUANTIZE for the corrected input in Y1 and the feedback in Y0. It stores that input, and leaves
// the error in Y0 and the level's index in X6. The limits make that a valid index even if y is not a number.
#define QUANTIZE_CORRECTED \
	VMOVUPD      Y1, (R9)                                \
	VADDPD       Y1, Y0, Y0                              \
	VBROADCASTSD (R10), Y10                              \
	VADDPD       Y10, Y0, Y10                            \
	VMULPD       kernelArgs_stepsPerUnit(DI), Y10, Y10   \
	VADDPD       kernelArgs_roundingOffset(DI), Y10, Y10 \
	VROUNDPD     $9, Y10, Y10                            \
	VMAXPD       kernelArgs_minIndex(DI), Y10, Y10       \
	VMINPD       kernelArgs_maxIndex(DI), Y10, Y10       \
	VCVTTPD2DQY  Y10, X6                                 \
	VSUBPD       kernelArgs_stepsPerUnit(DI), Y10, Y10   \
	VMULPD       kernelArgs_step(DI), Y10, Y10           \
	VANDNPD      Y0, Y13, Y11                            \
	VSUBPD       Y0, Y10, Y0                             \
	VMAXPD       Y14, Y11, Y14                           \
	VSUBPD       Y1, Y10, Y10                            \
	VMOVUPD      Y10, (R8)

TEXT ·correctedSectionsAVX2(SB), NOSPLIT, $0-40
	MOVQ c+0(FP), DI
	MOVQ codes+32(FP), DX
	BEGIN

sample:
	MOVQ    sections+8(FP), BX
	MOVQ    count+16(FP), CX
	VMOVUPD (R9), Y1
	VXORPD  Y0, Y0, Y0

sum:
	VADDPD correctedSection_correction1(BX), Y1, Y1
	VADDPD correctedSection_error1(BX), Y0, Y0
	ADDQ   $correctedSection__size, BX
	DECQ   CX
	JNZ    sum

	QUANTIZE_CORRECTED
	MOVQ   sections+8(FP), BX
	MOVQ   count+16(FP), CX
	MOVQ   table+24(FP), SI
	VXORPD Y1, Y1, Y1

push:
	BIQUAD(Y0, correctedSection_error1, correctedSection_error2)
	VMOVUPD Y2, correctedSection_error1(BX)
	VMOVUPD Y3, correctedSection_error2(BX)
	BIQUAD(Y1, correctedSection_correction1, correctedSection_correction2)
	CORRECT(Y2)
	CORRECT(Y3)
	VMOVUPD Y2, correctedSection_correction1(BX)
	VMOVUPD Y3, correctedSection_correction2(BX)
	ADDQ    $correctedSection__size, BX
	DECQ    CX
	JNZ     push

	ADVANCE(1)
	JNZ sample
	END
	RET

// ALLPASS takes the input x through the section at BX, whose state is s, and whose warp is in Y9. The register next has
// the new state of the section before, and is given this one's. The order of its operations is that of
// loopfilter.Filter.Step.
#define ALLPASS(x, next, s) \
	VMOVUPD s(BX), Y4      \
	VSUBPD  next, Y4, next \
	VMULPD  Y9, next, next \
	VADDPD  next, x, next  \
	VMOVAPD Y4, x

TEXT ·correctedChainAVX2(SB), NOSPLIT, $0-48
	MOVQ         c+0(FP), DI
	MOVQ         codes+32(FP), DX
	VBROADCASTSD warp+40(FP), Y9
	BEGIN

sample:
	MOVQ    allPasses+8(FP), BX
	MOVQ    count+16(FP), CX
	VMOVUPD (R9), Y1
	VXORPD  Y0, Y0, Y0

sum:
	VMOVUPD correctedAllPass_gain(BX), Y2
	ADD(correctedAllPass_correction(BX), Y2, Y1)
	ADD(correctedAllPass_error(BX), Y2, Y0)
	ADDQ    $correctedAllPass__size, BX
	DECQ    CX
	JNZ     sum

	QUANTIZE_CORRECTED
	MOVQ   allPasses+8(FP), BX
	MOVQ   count+16(FP), CX
	MOVQ   table+24(FP), SI
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

push:
	ALLPASS(Y0, Y2, correctedAllPass_error)
	VMOVUPD Y2, correctedAllPass_error(BX)
	ALLPASS(Y1, Y3, correctedAllPass_correction)
	VMOVAPD Y3, Y5
	CORRECT(Y5)
	VMOVUPD Y5, correctedAllPass_correction(BX)
	ADDQ    $correctedAllPass__size, BX
	DECQ    CX
	JNZ     push

	ADVANCE(1)
	JNZ sample
	END
	RET

// mixAVX2 takes two samples of each signal at a time.
TEXT ·mixAVX2(SB), NOSPLIT, $0-32
	MOVQ    u+0(FP), DI
	MOVQ    signals+8(FP), SI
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

TEXT ·addPairAVX2(SB), NOSPLIT, $0-48
	MOVQ         x+0(FP), DI
	VBROADCASTSD a+8(FP), Y1
	MOVQ         p+16(FP), SI
	VBROADCASTSD b+24(FP), Y2
	MOVQ         q+32(FP), BX
	MOVQ         count+40(FP), CX
	XORQ         AX, AX

next:
	VMOVUPD (DI)(AX*8), Y0
	ADD((SI)(AX*8), Y1, Y0)
	ADD((BX)(AX*8), Y2, Y0)
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     next
	VZEROUPPER
	RET

TEXT ·travelAVX2(SB), NOSPLIT, $0-32
	MOVQ     t+0(FP), DI
	MOVQ     a+8(FP), AX
	MOVQ     b+16(FP), BX
	MOVQ     count+24(FP), CX
	VMOVUPD  Travel_Total(DI), Y0
	VMOVUPD  Travel_last(DI), Y1
	VPCMPEQQ Y4, Y4, Y4
	VPSRLQ   $1, Y4, Y4 // This mask has every bit but the sign.

sample:
	VMOVUPD (AX), Y2
	VADDPD  (BX), Y2, Y2
	VSUBPD  Y1, Y2, Y3
	VMOVAPD Y2, Y1
	VANDPD  Y4, Y3, Y3
	VADDPD  Y3, Y0, Y0
	ADDQ    $32, AX
	ADDQ    $32, BX
	DECQ    CX
	JNZ     sample
	VMOVUPD Y0, Travel_Total(DI)
	VMOVUPD Y1, Travel_last(DI)
	VZEROUPPER
	RET
