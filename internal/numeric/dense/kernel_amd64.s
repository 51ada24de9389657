//go:build !noasm

#include "textflag.h"

// These kernels compute C ← βC + αAB; kernel.go describes their arguments. Each keeps a tile of AB in registers
// while it runs through the inner dimension. In both, Y14 holds α, Y15 holds β, and strides are converted to bytes.

#define ZERO(r) VXORPD r, r, r

// STORE updates the four elements of C at the address: C ← βC + α·sum.
#define STORE(sum, at) \
	VMULPD      at, Y15, Y8  \
	VFMADD231PD sum, Y14, Y8 \
	VMOVUPD     Y8, at

// TWO multiplies the element of A at the address by eight elements of B, in Y8 and Y9, and adds the products to
// the left and right sums of one row.
#define TWO(at, left, right) \
	VBROADCASTSD at, Y10       \
	VFMADD231PD  Y8, Y10, left \
	VFMADD231PD  Y9, Y10, right

// ONE is TWO for four elements of B, in Y8.
#define ONE(at, sum) \
	VBROADCASTSD at, Y10 \
	VFMADD231PD  Y8, Y10, sum

// blockAVX2 walks C four rows at a time, in tiles of 8 columns and then of 4.
// SI and DI point to the current rows of A and C. R8, R9, R10 and R11 are ai, ak, ldb and ldc, and R12 is 3·ai.
// In a tile, AX and BX step through A and B while CX counts k down.
TEXT ·blockAVX2(SB), NOSPLIT, $8-96
	MOVQ         m+0(FP), AX
	MOVQ         AX, rows-8(SP)
	VBROADCASTSD alpha+24(FP), Y14
	VBROADCASTSD beta+72(FP), Y15
	MOVQ         a+32(FP), SI
	MOVQ         ai+40(FP), R8
	MOVQ         ak+48(FP), R9
	MOVQ         ldb+64(FP), R10
	MOVQ         c+80(FP), DI
	MOVQ         ldc+88(FP), R11
	SHLQ         $3, R8
	SHLQ         $3, R9
	SHLQ         $3, R10
	SHLQ         $3, R11
	LEAQ         (R8)(R8*2), R12

band:
	XORQ DX, DX // DX is the tile's first column.

tile:
	MOVQ n+8(FP), R13
	SUBQ DX, R13
	JLE  nextband
	MOVQ SI, AX
	MOVQ b+56(FP), BX
	LEAQ (BX)(DX*8), BX
	MOVQ k+16(FP), CX
	ZERO(Y0)
	ZERO(Y2)
	ZERO(Y4)
	ZERO(Y6)
	CMPQ R13, $8
	JLT  narrow
	ZERO(Y1)
	ZERO(Y3)
	ZERO(Y5)
	ZERO(Y7)

wide:
	VMOVUPD (BX), Y8
	VMOVUPD 32(BX), Y9
	TWO((AX), Y0, Y1)
	TWO((AX)(R8*1), Y2, Y3)
	TWO((AX)(R8*2), Y4, Y5)
	TWO((AX)(R12*1), Y6, Y7)
	ADDQ    R9, AX
	ADDQ    R10, BX
	DECQ    CX
	JNZ     wide
	LEAQ    (DI)(DX*8), AX
	LEAQ    (AX)(R11*2), BX
	STORE(Y0, (AX))
	STORE(Y1, 32(AX))
	STORE(Y2, (AX)(R11*1))
	STORE(Y3, 32(AX)(R11*1))
	STORE(Y4, (BX))
	STORE(Y5, 32(BX))
	STORE(Y6, (BX)(R11*1))
	STORE(Y7, 32(BX)(R11*1))
	ADDQ    $8, DX
	JMP     tile

narrow:
	VMOVUPD (BX), Y8
	ONE((AX), Y0)
	ONE((AX)(R8*1), Y2)
	ONE((AX)(R8*2), Y4)
	ONE((AX)(R12*1), Y6)
	ADDQ    R9, AX
	ADDQ    R10, BX
	DECQ    CX
	JNZ     narrow
	LEAQ    (DI)(DX*8), AX
	LEAQ    (AX)(R11*2), BX
	STORE(Y0, (AX))
	STORE(Y2, (AX)(R11*1))
	STORE(Y4, (BX))
	STORE(Y6, (BX)(R11*1))

nextband:
	LEAQ (SI)(R8*4), SI
	LEAQ (DI)(R11*4), DI
	SUBQ $4, rows-8(SP)
	JGT  band
	VZEROUPPER
	RET

// rowAVX2 walks one row of C in tiles of 16 columns, then of 8 and of 4.
// SI and DI point to the current columns of B and C, and DX counts the columns left. R9 and R10 are ak and ldb.
TEXT ·rowAVX2(SB), NOSPLIT, $0-72
	MOVQ         n+0(FP), DX
	VBROADCASTSD alpha+16(FP), Y14
	VBROADCASTSD beta+56(FP), Y15
	MOVQ         ak+32(FP), R9
	MOVQ         b+40(FP), SI
	MOVQ         ldb+48(FP), R10
	MOVQ         c+64(FP), DI
	SHLQ         $3, R9
	SHLQ         $3, R10

tile:
	MOVQ a+24(FP), AX
	MOVQ SI, BX
	MOVQ k+8(FP), CX
	ZERO(Y0)
	ZERO(Y1)
	ZERO(Y2)
	ZERO(Y3)
	CMPQ DX, $16
	JGE  sixteen
	CMPQ DX, $8
	JGE  eight
	CMPQ DX, $4
	JGE  four

done:
	VZEROUPPER
	RET

sixteen:
	VBROADCASTSD (AX), Y10
	VFMADD231PD  (BX), Y10, Y0
	VFMADD231PD  32(BX), Y10, Y1
	VFMADD231PD  64(BX), Y10, Y2
	VFMADD231PD  96(BX), Y10, Y3
	ADDQ         R9, AX
	ADDQ         R10, BX
	DECQ         CX
	JNZ          sixteen
	STORE(Y0, (DI))
	STORE(Y1, 32(DI))
	STORE(Y2, 64(DI))
	STORE(Y3, 96(DI))
	ADDQ         $128, SI
	ADDQ         $128, DI
	SUBQ         $16, DX
	JMP          tile

eight:
	VBROADCASTSD (AX), Y10
	VFMADD231PD  (BX), Y10, Y0
	VFMADD231PD  32(BX), Y10, Y1
	ADDQ         R9, AX
	ADDQ         R10, BX
	DECQ         CX
	JNZ          eight
	STORE(Y0, (DI))
	STORE(Y1, 32(DI))
	ADDQ         $64, SI
	ADDQ         $64, DI
	SUBQ         $8, DX
	JMP          tile

four:
	VBROADCASTSD (AX), Y10
	VFMADD231PD  (BX), Y10, Y0
	ADDQ         R9, AX
	ADDQ         R10, BX
	DECQ         CX
	JNZ          four
	STORE(Y0, (DI))
	JMP          done
