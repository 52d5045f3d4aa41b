#include "go_asm.h"
#include "textflag.h"

// ROW sets r to the address of the row that is chosen at offset(R8).
#define ROW(offset, r) \
	MOVL  offset(R8), r \
	IMULQ $row__size, r \
	ADDQ  R9, r

// LEVEL sets AX to the place, in units of 8 bytes, of the level whose id stands at an address.
#define LEVEL(address) \
	MOVL address, AX \
	ADDQ AX, AX

// MEASURE adds or subtracts y of the variables from CX up to end in X2, and adds their rates to X3.
#define MEASURE(label, end, operation) \
label:                      \
	LEVEL((SI)(CX*4))       \
	MOVSD     (DI)(AX*8), X4  \
	ADDSD     8(DI)(AX*8), X3 \
	MAXSD     X8, X4          \
	MINSD     X9, X4          \
	operation X4, X2          \
	INCQ      CX              \
	CMPQ      CX, end         \
	JLT       label

// SHIFT adds X5 to the reduced weights of the variables from CX up to end.
#define SHIFT(label, end) \
label:                  \
	LEVEL((SI)(CX*4))   \
	MOVSD 8(DI)(AX*8), X4 \
	MULSD X5, X4          \
	ADDSD (DI)(AX*8), X4  \
	MOVSD X4, (DI)(AX*8)  \
	INCQ  CX              \
	CMPQ  CX, end         \
	JLT   label

// func sweepShortSSE2(rows *row, chosen *int32, n int, ids *int32, levels *level, stretch, before float64) (unsolved float64)
TEXT ·sweepShortSSE2(SB), NOSPLIT, $0-64
	MOVQ    rows+0(FP), R9
	MOVQ    chosen+8(FP), R8
	MOVQ    n+16(FP), R10
	MOVQ    ids+24(FP), SI
	MOVQ    levels+32(FP), DI
	MOVSD   stretch+40(FP), X1
	MOVSD   before+48(FP), X0
	XORPS   X8, X8
	MOVSD   $1.0, X9
	PCMPEQL X10, X10
	PSRLQ   $1, X10            // all bits but the sign

next:
	// Fetch a later row, the ids of a nearer one, and some levels of a still nearer one.
	CMPQ       R10, $12
	JLE        step
	ROW(48, BX)
	PREFETCHT0 (BX)
	ROW(32, BX)
	MOVL       row_to(BX), DX
	PREFETCHT0 -4(SI)(DX*4)
	ROW(16, BX)
	MOVL       row_from(BX), CX
	MOVL       row_to(BX), DX
	LEVEL((SI)(CX*4))
	PREFETCHT0 (DI)(AX*8)
	LEVEL(-8(SI)(DX*4))
	PREFETCHT0 (DI)(AX*8)
	LEVEL(-4(SI)(DX*4))
	PREFETCHT0 (DI)(AX*8)

step:
	ROW(0, BX)
	MOVL     row_from(BX), CX
	MOVL     row_split(BX), R11
	MOVL     row_to(BX), R12
	MOVL     row_limit(BX), AX
	NEGL     AX
	XORPS    X2, X2
	CVTSL2SD AX, X2             // the violation
	XORPS    X3, X3             // the rates
	MEASURE(positive, R11, ADDSD)
	MEASURE(negative, R12, SUBSD)

	MOVSD   row_dual(BX), X5
	MOVAPS  X2, X4
	ANDPD   X10, X4
	MULSD   X5, X4
	ADDSD   X4, X0
	MULSD   X1, X2
	DIVSD   X3, X2
	ADDSD   X5, X2
	MAXSD   X8, X2           // the new multiplier
	UCOMISD X2, X5
	JEQ     done
	MOVSD   X2, row_dual(BX)
	MOVAPS  X2, X6
	SUBSD   X5, X6
	SUBSD   X2, X5
	MOVL    row_from(BX), CX
	SHIFT(lower, R11)
	MOVAPS  X6, X5
	SHIFT(raise, R12)

done:
	ADDQ  $4, R8
	DECQ  R10
	JGT   next
	MOVSD X0, unsolved+56(FP)
	RET
