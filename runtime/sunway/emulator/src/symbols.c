/* The executable's own symbol table, for bounds and for names in messages. */

#include "emulator.h"

#include <elf.h>
#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static symbol *symbols;
static size_t symbol_count;

static int by_address(const void *left, const void *right) {
  uintptr_t a = (uintptr_t)((const symbol *)left)->extent.begin;
  uintptr_t b = (uintptr_t)((const symbol *)right)->extent.begin;
  return (a > b) - (a < b);
}

static int find_address(const void *address, const void *entry) {
  span extent = ((const symbol *)entry)->extent;
  if (span_holds(extent, address))
    return 0;
  return (uintptr_t)address < (uintptr_t)extent.begin ? -1 : 1;
}

static struct dl_phdr_info executable;

/* The executable is the first object that the loader lists. */
static int note_executable(struct dl_phdr_info *object, size_t size,
                           void *unused) {
  (void)size, (void)unused;
  executable = *object;
  return 1;
}

bool tnc_emu_is_constant(const void *address) {
  for (int i = 0; i < executable.dlpi_phnum; ++i) {
    const Elf64_Phdr *part = &executable.dlpi_phdr[i];
    span extent = {(char *)(executable.dlpi_addr + part->p_vaddr),
                   part->p_memsz};
    if (part->p_type == PT_LOAD && span_holds(extent, address))
      return !(part->p_flags & PF_W);
  }
  return false;
}

static void read_table(const Elf64_Sym *table, size_t count,
                       const char *names) {
  uintptr_t base = executable.dlpi_addr;
  symbols = tnc_emu_allocate(count * sizeof *symbols);
  for (const Elf64_Sym *entry = table; entry != table + count; ++entry) {
    int type = ELF64_ST_TYPE(entry->st_info);
    if (entry->st_size && (type == STT_OBJECT || type == STT_FUNC))
      symbols[symbol_count++] =
          (symbol){{(char *)(base + entry->st_value), entry->st_size},
                   names + entry->st_name};
  }
  qsort(symbols, symbol_count, sizeof *symbols, by_address);
}

__attribute__((constructor)) static void load_symbols(void) {
  dl_iterate_phdr(note_executable, NULL);
  int file = open("/proc/self/exe", O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return;
  struct stat status;
  const char *image =
      fstat(file, &status)
          ? MAP_FAILED
          : mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
  close(file);
  if (image == MAP_FAILED)
    return;
  const Elf64_Ehdr *header = (const void *)image;
  const Elf64_Shdr *sections = (const void *)(image + header->e_shoff);
  for (const Elf64_Shdr *s = sections; s != sections + header->e_shnum; ++s)
    if (s->sh_type == SHT_SYMTAB)
      read_table((const void *)(image + s->sh_offset),
                 s->sh_size / sizeof(Elf64_Sym),
                 image + sections[s->sh_link].sh_offset);
}

const symbol *tnc_emu_symbol_at(const volatile void *address) {
  if (!symbol_count)
    return NULL;
  return bsearch((const void *)address, symbols, symbol_count, sizeof *symbols,
                 find_address);
}
