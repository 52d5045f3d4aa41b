#include "textflag.h"

// func transferAVX2(from, to *int32, amounts *int16, n int)
TEXT ·transferAVX2(SB), NOSPLIT, $0-32
	MOVQ from+0(FP), DI
	MOVQ to+8(FP), DX
	MOVQ amounts+16(FP), SI
	MOVQ n+24(FP), CX
	XORQ AX, AX

loop:
	VPMOVSXWD (SI)(AX*2), Y0
	VMOVDQU (DI)(AX*4), Y1
	VPSUBD  Y0, Y1, Y1
	VPADDD  (DX)(AX*4), Y0, Y2
	VMOVDQU Y1, (DI)(AX*4)
	VMOVDQU Y2, (DX)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET
