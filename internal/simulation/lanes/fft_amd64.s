//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// A point is a vector of real parts followed by a vector of imaginary parts. kernel_amd64.go says what each kernel
// does.

// LOAD puts four points in Y0 to Y7. They start at the address "at" and lie R8 bytes apart. R9 is 3·R8.
#define LOAD(at) \
	VMOVUPD (at), Y0         \
	VMOVUPD 32(at), Y1       \
	VMOVUPD (at)(R8*1), Y2   \
	VMOVUPD 32(at)(R8*1), Y3 \
	VMOVUPD (at)(R8*2), Y4   \
	VMOVUPD 32(at)(R8*2), Y5 \
	VMOVUPD (at)(R9*1), Y6   \
	VMOVUPD 32(at)(R9*1), Y7

// BUTTERFLY turns the points a, b, c and d into (a + c) ± (b + d) and (a − c) ∓ j(b − d), in their places.
#define BUTTERFLY \
	VADDPD Y4, Y0, Y8   \
	VADDPD Y5, Y1, Y9   \
	VSUBPD Y4, Y0, Y10  \
	VSUBPD Y5, Y1, Y11  \
	VADDPD Y6, Y2, Y4   \
	VADDPD Y7, Y3, Y5   \
	VSUBPD Y6, Y2, Y12  \
	VSUBPD Y7, Y3, Y13  \
	VADDPD Y4, Y8, Y0   \
	VADDPD Y5, Y9, Y1   \
	VSUBPD Y4, Y8, Y2   \
	VSUBPD Y5, Y9, Y3   \
	VADDPD Y13, Y10, Y4 \
	VSUBPD Y12, Y11, Y5 \
	VSUBPD Y13, Y10, Y6 \
	VADDPD Y12, Y11, Y7

// TURN multiplies a point by the complex number at an offset from BX.
#define TURN(re, im, offset) \
	VBROADCASTSD offset(BX), Y8     \
	VBROADCASTSD (offset+8)(BX), Y9 \
	VMULPD       Y9, im, Y10        \
	VMULPD       Y9, re, Y11        \
	VFMSUB213PD  Y10, Y8, re        \
	VFMADD213PD  Y11, Y8, im

#define TWIDDLE \
	TURN(Y2, Y3, 0)  \
	TURN(Y4, Y5, 16) \
	TURN(Y6, Y7, 32) \
	ADDQ $48, BX

#define STORE(at) \
	VMOVUPD Y0, (at)         \
	VMOVUPD Y1, 32(at)       \
	VMOVUPD Y2, (at)(R8*1)   \
	VMOVUPD Y3, 32(at)(R8*1) \
	VMOVUPD Y4, (at)(R8*2)   \
	VMOVUPD Y5, 32(at)(R8*2) \
	VMOVUPD Y6, (at)(R9*1)   \
	VMOVUPD Y7, 32(at)(R9*1)

#define SCALE(at, part) \
	VBROADCASTSD at, Y8         \
	VMULPD       Y8, part, part

// In windowAVX2, R10 and R11 are the strides through the window, as R8 and R9 are through the points.
TEXT ·windowAVX2(SB), NOSPLIT, $0-40
	MOVQ to+0(FP), DI
	MOVQ from+8(FP), SI
	MOVQ window+16(FP), AX
	MOVQ quarter+24(FP), CX
	MOVQ twiddles+32(FP), BX
	MOVQ CX, R10
	SHLQ $4, R10
	LEAQ (R10)(R10*2), R11
	MOVQ CX, R8
	SHLQ $6, R8
	LEAQ (R8)(R8*2), R9

next:
	LOAD(SI)
	SCALE((AX), Y0)
	SCALE(8(AX), Y1)
	SCALE((AX)(R10*1), Y2)
	SCALE(8(AX)(R10*1), Y3)
	SCALE((AX)(R10*2), Y4)
	SCALE(8(AX)(R10*2), Y5)
	SCALE((AX)(R11*1), Y6)
	SCALE(8(AX)(R11*1), Y7)
	BUTTERFLY
	TWIDDLE
	STORE(DI)
	ADDQ $16, AX
	ADDQ $64, SI
	ADDQ $64, DI
	DECQ CX
	JNZ  next
	VZEROUPPER
	RET

TEXT ·radix4AVX2(SB), NOSPLIT, $0-32
	MOVQ x+0(FP), DI
	MOVQ quarter+8(FP), R8
	MOVQ blocks+16(FP), DX
	SHLQ $6, R8
	LEAQ (R8)(R8*2), R9

block:
	MOVQ quarter+8(FP), CX
	MOVQ twiddles+24(FP), BX

next:
	LOAD(DI)
	BUTTERFLY
	TWIDDLE
	STORE(DI)
	ADDQ $64, DI
	DECQ CX
	JNZ  next
	ADDQ R9, DI
	DECQ DX
	JNZ  block
	VZEROUPPER
	RET

TEXT ·last4AVX2(SB), NOSPLIT, $0-16
	MOVQ x+0(FP), DI
	MOVQ blocks+8(FP), CX
	MOVQ $64, R8
	MOVQ $192, R9

next:
	LOAD(DI)
	BUTTERFLY
	STORE(DI)
	ADDQ $256, DI
	DECQ CX
	JNZ  next
	VZEROUPPER
	RET

TEXT ·last2AVX2(SB), NOSPLIT, $0-16
	MOVQ x+0(FP), DI
	MOVQ blocks+8(FP), CX

next:
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	VADDPD  Y2, Y0, Y4
	VADDPD  Y3, Y1, Y5
	VSUBPD  Y2, Y0, Y6
	VSUBPD  Y3, Y1, Y7
	VMOVUPD Y4, (DI)
	VMOVUPD Y5, 32(DI)
	VMOVUPD Y6, 64(DI)
	VMOVUPD Y7, 96(DI)
	ADDQ    $128, DI
	DECQ    CX
	JNZ     next
	VZEROUPPER
	RET

// SQUARE adds a point's power to a sum in memory.
#define SQUARE(re, im, at) \
	VFMADD213PD at, re, re \
	VFMADD231PD im, im, re \
	VMOVUPD     re, at

TEXT ·powerAVX2(SB), NOSPLIT, $0-32
	MOVQ power+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ pairs+16(FP), BX
	MOVQ count+24(FP), CX

next:
	MOVL    binPair_low(BX), AX
	MOVL    binPair_high(BX), DX
	VMOVUPD (SI)(AX*1), Y0
	VMOVUPD 32(SI)(AX*1), Y1
	VMOVUPD (SI)(DX*1), Y2
	VMOVUPD 32(SI)(DX*1), Y3

	// Y4 and Y5 are Z[k] + Z*[H−k], and Y6 and Y7 are −j(Z[k] − Z*[H−k]).
	VADDPD Y2, Y0, Y4
	VSUBPD Y3, Y1, Y5
	VADDPD Y3, Y1, Y6
	VSUBPD Y0, Y2, Y7
	TURN(Y6, Y7, binPair_w)
	VADDPD Y6, Y4, Y0
	VADDPD Y7, Y5, Y1
	VSUBPD Y6, Y4, Y2
	VSUBPD Y7, Y5, Y3
	SQUARE(Y0, Y1, (DI))
	SQUARE(Y2, Y3, 32(DI))
	ADDQ   $64, DI
	ADDQ   $binPair__size, BX
	DECQ   CX
	JNZ    next
	VZEROUPPER
	RET
