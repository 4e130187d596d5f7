/* The emulator's athread.h: what the host core of a Sunway may call. */

#ifndef TNC_EMU_ATHREAD_H
#define TNC_EMU_ATHREAD_H

#include "crts.h"

#ifdef __sw_host__

#define SLAVE_FUN(name) slave_##name

int athread_init(void);
int athread_init_cgs(void);
int athread_join(void);
int athread_join_cgs(void);
int __real_athread_spawn(void *kernel, void *argument, int flush);
int __real_athread_spawn_cgs(void *kernel, void *argument, int flush);
void CRTS_sync_master_array(void);
unsigned long athread_time_cycle(void);

#define athread_spawn(name, argument)                                          \
  __real_athread_spawn((void *)slave_##name, (void *)(argument), 1)
#define athread_spawn_noflush(name, argument)                                  \
  __real_athread_spawn((void *)slave_##name, (void *)(argument), 0)
#define athread_spawn_cgs(name, argument)                                      \
  __real_athread_spawn_cgs((void *)slave_##name, (void *)(argument), 1)
#define athread_get_max_threads() 64
#define athread_halt() ((void)0)

#define athread_enter64_arg() ((void)0)
#define athread_spawn64_arg athread_spawn_noflush
#define athread_join64_arg athread_join
#define athread_leave64_arg() ((void)0)

#define CRTS_time_cycle athread_time_cycle
#define CRTS_init athread_init
#define CRTS_athread_spawn athread_spawn
#define CRTS_athread_spawn_noflush athread_spawn_noflush
#define CRTS_athread_get_max_threads athread_get_max_threads
#define CRTS_athread_join athread_join
#define CRTS_athread_halt athread_halt
#define athread_sync_master_array CRTS_sync_master_array

void *libc_aligned_malloc(size_t bytes);
void libc_aligned_free(void *block);
void *_sw_xmalloc(size_t bytes);
void _sw_xfree(void *block);

#endif /* __sw_host__ */
#endif /* TNC_EMU_ATHREAD_H */
