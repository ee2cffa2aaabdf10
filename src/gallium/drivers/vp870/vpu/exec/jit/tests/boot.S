/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A boot sector that stands in for Linux under one static program.
 *
 * in_bochs.py has put page tables in memory, and the stack and the program on
 * the disk. The program runs in ring 0 with AVX-512 enabled, and gets the few
 * system calls that it needs. Output goes to the emulator's console port.
 */

	.intel_syntax noprefix

	.set	CONSOLE_PORT, 0xe9
	.set	ATA_DATA, 0x1f0
	.set	ATA_COUNT, 0x1f2
	.set	ATA_READ, 0x20
	.set	MSR_EFER, 0xc0000080
	.set	MSR_STAR, 0xc0000081
	.set	MSR_LSTAR, 0xc0000082
	.set	MSR_FS_BASE, 0xc0000100
	.set	ENOSYS, 38

	.code16
	.globl	_start
_start:
	cli
	xor	ax, ax
	mov	ds, ax
	in	al, 0x92		/* address line 20 */
	or	al, 2
	out	0x92, al
	lgdt	[gdt_pointer]
	mov	eax, 0x40620		/* OSXSAVE, OSXMMEXCPT, OSFXSR, PAE */
	mov	cr4, eax
	mov	eax, offset PAGE_TABLES
	mov	cr3, eax
	mov	ecx, MSR_EFER
	mov	eax, 0x101		/* long mode, syscall */
	xor	edx, edx
	wrmsr
	mov	eax, 0x80000023		/* paging, FPU, protection */
	mov	cr0, eax
	ljmp	8, offset long_mode

	.code64
long_mode:
	mov	ecx, MSR_LSTAR
	mov	eax, offset system_call
	wrmsr
	mov	ecx, MSR_STAR
	mov	edx, 8
	wrmsr
	xor	ecx, ecx
	xor	edx, edx
	mov	eax, 0xe7		/* x87, SSE, AVX and AVX-512 state */
	xsetbv

	mov	edi, offset STACK
	mov	ebx, 0xe0000000		/* the first drive's first block */
read_block:
	mov	edx, ATA_COUNT
	mov	al, 1
	out	dx, al
	mov	eax, ebx
	mov	cl, 4
1:	inc	edx
	out	dx, al
	shr	eax, 8
	loop	1b
	inc	edx
	mov	al, ATA_READ
	out	dx, al
2:	in	al, dx
	test	al, al			/* busy */
	js	2b
	mov	edx, ATA_DATA
	mov	cx, 256
	rep	insw
	inc	ebx
	cmp	edi, offset END
	jb	read_block

	mov	al, 1			/* the output starts here */
	out	CONSOLE_PORT, al
	xor	edx, edx
	mov	esp, offset STACK
	mov	eax, offset ENTRY
	jmp	rax

/* Returns to rcx, and may change only rax and r11. */
system_call:
	mov	r11, rdx
	cmp	eax, 1
	je	write
	cmp	eax, 9
	je	mmap
	cmp	eax, 158
	je	arch_prctl
	cmp	eax, 234		/* tgkill, from abort() */
	je	exit_group
	cmp	eax, 231
	je	exit_group
	cmp	eax, 202		/* futex: there is nobody to wake */
	je	succeed
	sub	eax, 10			/* mprotect and munmap do nothing */
	cmp	eax, 1
	mov	rax, -ENOSYS
	ja	return
succeed:
	xor	eax, eax
return:
	mov	rdx, r11
	jmp	rcx

write:
	xor	edx, edx
1:	cmp	rdx, r11
	mov	rax, rdx
	je	return
	mov	al, [rsi + rdx]
	out	CONSOLE_PORT, al
	inc	rdx
	jmp	1b

/* Memory is never reused, so it is still zero. */
mmap:
	lea	eax, [rsi + 4095]
	and	eax, -4096
	xadd	[free_memory], eax
	jmp	return

/* Only ARCH_SET_FS is asked for. */
arch_prctl:
	xchg	rcx, rsi
	mov	eax, ecx
	mov	ecx, MSR_FS_BASE
	xor	edx, edx
	wrmsr
	mov	ecx, eax
	xchg	rcx, rsi
	jmp	succeed

/* Prints a zero byte and the status. With no handler, ud2 ends the emulator. */
exit_group:
	xor	eax, eax
	out	CONSOLE_PORT, al
	mov	eax, edi
	out	CONSOLE_PORT, al
	ud2

free_memory:
	.long	HEAP

gdt:
	.quad	0, 0x00209a0000000000, 0x0000920000000000
gdt_pointer:
	.word	gdt_pointer - gdt - 1
	.long	gdt

	.org	510
	.word	0xaa55
