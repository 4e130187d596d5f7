/* Several processes can compile one program, each with TNC_PART_COUNT set to
   their number and TNC_PART to its own. They share out the kernels and the
   loops over tiles, which take most of the time. Part 0 also has all the rest.
 */

#ifndef TNC_KERNELS_PARTS_H
#define TNC_KERNELS_PARTS_H

#ifndef TNC_PART_COUNT
#define TNC_PART_COUNT 1
#define TNC_PART 0
#endif

/* Not static even in a single part, so that its code is always the same. */
#define TNC_KERNEL __attribute__((noinline, visibility("hidden")))

/* For a function that would take GCC longer to optimise than it ever runs. */
#if defined(__OPTIMIZE__) && !defined(__clang__)
#define TNC_BRIEF __attribute__((optimize("Og")))
#else
#define TNC_BRIEF
#endif

/* Defines `const char name[]` as the contents of a file. The assembler reads
   data many times faster than the compiler parses an initialiser. */
#if TNC_PART == 0
#define TNC_EMBED(name, file)                                                  \
  __asm__(".pushsection .rodata\n.balign 64\n" #name ":\n.incbin \"" file      \
          "\"\n.popsection");                                                  \
  extern const char(name)[] __attribute__((visibility("hidden")));
#else
#define TNC_EMBED(name, file) extern const char(name)[];
#endif

#endif /* TNC_KERNELS_PARTS_H */
