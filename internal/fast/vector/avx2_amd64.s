//go:build !portable

#include "textflag.h"

// Each loop takes four numbers at a time. AX is the offset in bytes, and CX where it ends.

#define ROW_BYTES 192

#define START(length) \
	MOVQ length, CX \
	SHLQ $3, CX     \
	XORQ AX, AX

#define NEXT(loop) \
	ADDQ $32, AX \
	CMPQ AX, CX  \
	JLT  loop

#define SIGN_BIT(Y) \
	VPCMPEQQ Y, Y, Y \
	VPSLLQ   $63, Y, Y

// SIGNS leaves in AX the Signs of numbers whose maxima and minima are given. Y14 is zero.
#define SIGNS(highest, lowest) \
	VCMPPD    $1, highest, Y14, highest \
	VCMPPD    $1, Y14, lowest, lowest   \
	VTESTPD   highest, highest          \
	SETNE     AX                        \
	VTESTPD   lowest, lowest            \
	SETNE     BX                        \
	ADDB      BX, BX                    \
	ORB       BX, AX

// func fillAVX2(x []float64, value float64)
TEXT ·fillAVX2(SB), NOSPLIT, $0-32
	MOVQ         x_base+0(FP), DI
	VBROADCASTSD value+24(FP), Y0
	START(x_len+8(FP))

loop:
	VMOVUPD Y0, (DI)(AX*1)
	NEXT(loop)
	VZEROUPPER
	RET

// func addScaledAVX2(sum, x []float64, k float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-56
	MOVQ         sum_base+0(FP), DI
	MOVQ         x_base+24(FP), SI
	VBROADCASTSD k+48(FP), Y0
	START(sum_len+8(FP))

loop:
	VMULPD  (SI)(AX*1), Y0, Y1
	VADDPD  (DI)(AX*1), Y1, Y1
	VMOVUPD Y1, (DI)(AX*1)
	NEXT(loop)
	VZEROUPPER
	RET

// func cancelAVX2(a, b, cost []float64, rate *Row) (inA, inB Signs)
TEXT ·cancelAVX2(SB), NOSPLIT, $0-82
	MOVQ   a_base+0(FP), SI
	MOVQ   b_base+24(FP), DI
	MOVQ   cost_base+48(FP), DX
	MOVQ   rate+72(FP), R8
	SIGN_BIT(Y13)
	VXORPD Y14, Y14, Y14
	VXORPD Y8, Y8, Y8            // Y8 to Y11: the highest and lowest of a, and of b
	VXORPD Y9, Y9, Y9
	VXORPD Y10, Y10, Y10
	VXORPD Y11, Y11, Y11
	START(a_len+8(FP))

row:
	XORQ BX, BX

loop:
	VMOVUPD (SI)(AX*1), Y0
	VMOVUPD (DI)(AX*1), Y1

	// The amount netted is the median of a, -b and 0.
	VXORPD Y13, Y1, Y2
	VMINPD Y0, Y2, Y3
	VMAXPD Y0, Y2, Y2
	VMINPD Y14, Y2, Y2
	VMAXPD Y3, Y2, Y2

	VSUBPD  Y2, Y0, Y0
	VADDPD  Y2, Y1, Y1
	VANDNPD Y2, Y13, Y2
	VMULPD  (R8)(BX*1), Y2, Y2
	VADDPD  (DX)(AX*1), Y2, Y2
	VMOVUPD Y0, (SI)(AX*1)
	VMOVUPD Y1, (DI)(AX*1)
	VMOVUPD Y2, (DX)(AX*1)
	VMAXPD  Y0, Y8, Y8
	VMINPD  Y0, Y9, Y9
	VMAXPD  Y1, Y10, Y10
	VMINPD  Y1, Y11, Y11

	ADDQ $32, AX
	ADDQ $32, BX
	CMPQ BX, $ROW_BYTES
	JLT  loop
	CMPQ AX, CX
	JLT  row

	SIGNS(Y8, Y9)
	MOVB AX, inA+80(FP)
	SIGNS(Y10, Y11)
	MOVB AX, inB+81(FP)
	VZEROUPPER
	RET

// CHALLENGE compares four cells of the row whose number is Y12 with the largest so far. Y13 is the tie.
#define CHALLENGE(offset, toBeat, rows) \
	VMOVUPD   offset(SI)(AX*1), Y14      \
	VADDPD    offset(DI)(AX*1), Y14, Y14 \
	VCMPPD    $1, Y14, toBeat, Y15       \
	VADDPD    Y13, Y14, Y14              \
	VBLENDVPD Y15, Y14, toBeat, toBeat   \
	VBLENDVPD Y15, Y12, rows, rows

#define BEGIN(toBeat, rows) \
	VMOVAPD Y14, toBeat \
	VMOVAPD Y12, rows

// func largestAVX2(a, b []float64, tie float64, rows *[Width]int64)
TEXT ·largestAVX2(SB), NOSPLIT, $0-64
	MOVQ         a_base+0(FP), SI
	MOVQ         b_base+24(FP), DI
	VBROADCASTSD tie+48(FP), Y13
	VXORPD       Y12, Y12, Y12
	VPCMPEQQ     Y14, Y14, Y14
	VPSLLQ       $52, Y14, Y14     // -Inf
	BEGIN(Y0, Y6)
	BEGIN(Y1, Y7)
	BEGIN(Y2, Y8)
	BEGIN(Y3, Y9)
	BEGIN(Y4, Y10)
	BEGIN(Y5, Y11)
	START(a_len+8(FP))

row:
	CHALLENGE(0, Y0, Y6)
	CHALLENGE(32, Y1, Y7)
	CHALLENGE(64, Y2, Y8)
	CHALLENGE(96, Y3, Y9)
	CHALLENGE(128, Y4, Y10)
	CHALLENGE(160, Y5, Y11)
	VPCMPEQQ Y14, Y14, Y14
	VPSUBQ   Y14, Y12, Y12 // Subtracting -1 adds 1 to the row number.
	ADDQ     $ROW_BYTES, AX
	CMPQ     AX, CX
	JLT      row

	MOVQ    rows+56(FP), DX
	VMOVUPD Y6, (DX)
	VMOVUPD Y7, 32(DX)
	VMOVUPD Y8, 64(DX)
	VMOVUPD Y9, 96(DX)
	VMOVUPD Y10, 128(DX)
	VMOVUPD Y11, 160(DX)
	VZEROUPPER
	RET

// func reachingAVX2(a []float64, floor *Row) (rows uint64)
TEXT ·reachingAVX2(SB), NOSPLIT, $0-40
	MOVQ a_base+0(FP), SI
	MOVQ floor+24(FP), DI
	XORQ DX, DX
	MOVQ $1, R8           // the row's bit
	START(a_len+8(FP))

row:
	XORQ   BX, BX
	VXORPD Y1, Y1, Y1

loop:
	VMOVUPD (DI)(BX*1), Y0
	VCMPPD  $2, (SI)(AX*1), Y0, Y0
	VORPD   Y0, Y1, Y1
	ADDQ    $32, AX
	ADDQ    $32, BX
	CMPQ    BX, $ROW_BYTES
	JLT     loop

	LEAQ    (DX)(R8*1), R9
	VTESTPD Y1, Y1
	CMOVQNE R9, DX
	ADDQ    R8, R8
	CMPQ    AX, CX
	JLT     row

	MOVQ DX, rows+32(FP)
	VZEROUPPER
	RET

// USE takes count·ratio off the size of delta, stores it, and leaves in worth what that much is worth.
#define USE(delta, ratio, address, unit, worth) \
	VMULPD  Y2, ratio, worth     \
	VANDPD  Y13, delta, Y5       \
	VORPD   worth, Y5, Y5        \
	VSUBPD  Y5, delta, delta     \
	VMOVUPD delta, address       \
	VMULPD  unit, worth, worth

// func offsetAVX2(a, b, unitA, unitB, margin []float64, r *Ratio)
TEXT ·offsetAVX2(SB), NOSPLIT, $0-128
	MOVQ         a_base+0(FP), SI
	MOVQ         b_base+24(FP), DI
	MOVQ         unitA_base+48(FP), R8
	MOVQ         unitB_base+72(FP), R9
	MOVQ         margin_base+96(FP), DX
	MOVQ         r+120(FP), BX
	VBROADCASTSD (BX), Y10
	VBROADCASTSD 8(BX), Y11
	VBROADCASTSD 16(BX), Y12
	SIGN_BIT(Y13)
	VXORPD       Y14, Y14, Y14
	START(a_len+8(FP))

loop:
	VMOVUPD (SI)(AX*1), Y0
	VMOVUPD (DI)(AX*1), Y1

	// Y2 is the count, which is 0 unless the signs differ.
	VANDNPD Y0, Y13, Y2
	VANDNPD Y1, Y13, Y3
	VDIVPD  Y10, Y2, Y2
	VDIVPD  Y11, Y3, Y3
	VMINPD  Y3, Y2, Y2
	VMULPD  Y0, Y1, Y3
	VCMPPD  $1, Y14, Y3, Y3
	VANDPD  Y3, Y2, Y2

	USE(Y0, Y10, (SI)(AX*1), (R8)(AX*1), Y3)
	USE(Y1, Y11, (DI)(AX*1), (R9)(AX*1), Y4)
	VADDPD  Y4, Y3, Y3
	VMULPD  Y12, Y3, Y3
	VMOVUPD (DX)(AX*1), Y4
	VSUBPD  Y3, Y4, Y4
	VMOVUPD Y4, (DX)(AX*1)
	NEXT(loop)
	VZEROUPPER
	RET
