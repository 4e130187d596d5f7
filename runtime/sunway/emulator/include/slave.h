/* The emulator's slave.h: what a CPE may call. */

#ifndef TNC_EMU_SLAVE_H
#define TNC_EMU_SLAVE_H

#include "crts.h"

#ifdef __sw_slave__

/* Each CPE sees its own contents in these sections. */
#define __thread_local __attribute__((section("tnc_emu_ldm")))
#define __thread_local_fix __thread_local
#define __thread_kernel(name) __thread_local
#define __ldm __thread_local
#define __thread __attribute__((section("tnc_emu_private")))
/* And each set of CPEs that share LDM in this one. */
#define __thread_local_share __attribute__((section("tnc_emu_shared")))

extern char _PEN, _ROW, _COL, _CGN;
extern int _MYID;
#define CRTS_tid _PEN
#define CRTS_rid _ROW
#define CRTS_cid _COL
#define CRTS_cgn _CGN
/* The 2 x 2 cluster, and the CPE's number in the order of the clusters. */
#define CRTS_spcn (_ROW / 2 * 4 + _COL / 2)
#define CRTS_spc_tid (CRTS_spcn * 4 + _ROW % 2 * 2 + _COL % 2)
#define CRTS_smng_get_tid() _PEN
#define CRTS_smng_get_rid() _ROW
#define CRTS_smng_get_cid() _COL
#define CRTS_smng_get_cgn() _CGN
#define CRTS_smng_get_spcn() CRTS_spcn
#define CRTS_smng_get_spc_tid() CRTS_spc_tid
#define athread_tid _PEN
#define athread_rid _ROW
#define athread_cid _COL
#define athread_cgn _CGN
#define athread_get_tid() _PEN
#define athread_get_rid() _ROW
#define athread_get_cid() _COL
#define athread_get_cgn() _CGN
#define athread_get_id(core) ((void)(core), _MYID)
unsigned long athread_stime_cycle(void);
#define CRTS_stime_cycle athread_stime_cycle

#define CRTS_MEMB() __asm__ volatile("" ::: "memory")
#define flush_slave_cache() ((void)0)
#define evict_slave_cache_cont(start, end) ((void)(start), (void)(end))

/* Where the hardware would return NULL, the emulator stops. */
void *ldm_malloc(size_t bytes);
void *ldm_malloc_max(size_t *bytes);
void ldm_free(void *block, size_t bytes);
void ldm_free_all(void);
size_t get_allocatable_size(void);
#define CRTS_pldm_malloc ldm_malloc
#define CRTS_pldm_free ldm_free
#define CRTS_pldm_get_free_size get_allocatable_size

/* DMA. `stride` is the gap between blocks in memory, and the LDM side is
 * packed. */
int CRTS_dma_get(void *ldm, const void *memory, int len);
int CRTS_dma_put(void *memory, const void *ldm, int len);
int CRTS_dma_get_stride(void *ldm, const void *memory, int len, int bsize,
                        int stride);
int CRTS_dma_put_stride(void *memory, const void *ldm, int len, int bsize,
                        int stride);
int CRTS_dma_iget(void *ldm, const void *memory, int len, volatile void *reply);
int CRTS_dma_iput(void *memory, const void *ldm, int len, volatile void *reply);
int CRTS_dma_iget_stride(void *ldm, const void *memory, int len, int bsize,
                         int stride, volatile void *reply);
int CRTS_dma_iput_stride(void *memory, const void *ldm, int len, int bsize,
                         int stride, volatile void *reply);
int CRTS_dma_wait_value(volatile void *reply, int value);
void CRTS_dma_barrier(void);
void CRTS_dma_all_barrier(void);

/* Broadcast reads that one member asks for. Those to a row or the array block
   it until the data is read. */
int CRTS_dma_ibcast(void *ldm, const void *memory, int len,
                    volatile void *reply);
int CRTS_dma_ibcast_stride(void *ldm, const void *memory, int len, int bsize,
                           int stride, volatile void *reply);
int CRTS_dma_row_ibcast(void *ldm, const void *memory, int len,
                        volatile void *reply);
int CRTS_dma_row_ibcast_stride(void *ldm, const void *memory, int len,
                               int bsize, int stride, volatile void *reply);
int CRTS_dma_col_ibcast(void *ldm, const void *memory, int len,
                        volatile void *reply);
int CRTS_dma_col_ibcast_stride(void *ldm, const void *memory, int len,
                               int bsize, int stride, volatile void *reply);

/* Broadcast reads that every member calls. */
int CRTS_dma_bcast_coll(void *ldm, const void *memory, int len);
int CRTS_dma_bcast_stride_coll(void *ldm, const void *memory, int len,
                               int bsize, int stride);
int CRTS_dma_row_bcast_coll(void *ldm, const void *memory, int len);
int CRTS_dma_row_bcast_stride_coll(void *ldm, const void *memory, int len,
                                   int bsize, int stride);
int CRTS_dma_col_bcast_coll(void *ldm, const void *memory, int len);
int CRTS_dma_col_bcast_stride_coll(void *ldm, const void *memory, int len,
                                   int bsize, int stride);

/* Fills or reads shared LDM. All the CPEs that share it call this. */
enum { MEM_TO_LDM = 0x1000, LDM_TO_MEM = 0x2000 };
int CRTS_memcpy_sldm(void *dst, const void *src, int len, int direction);

/* RMA. A remote address is given as that of the caller's own copy. */
int CRTS_rma_put(const void *local, int len, int peer, void *remote,
                 volatile void *remote_reply);
int CRTS_rma_get(void *local, int len, int peer, const void *remote,
                 volatile void *remote_reply);
int CRTS_rma_iput(const void *local, volatile void *local_reply, int len,
                  int peer, void *remote, volatile void *remote_reply);
int CRTS_rma_iget(void *local, volatile void *local_reply, int len, int peer,
                  const void *remote, volatile void *remote_reply);
int CRTS_rma_wait_value(volatile void *reply, int value);
void CRTS_rma_barrier(void);
void CRTS_rma_all_barrier(void);

int CRTS_rma_bcast(void *dst, const void *src, int len,
                   volatile void *remote_reply);
int CRTS_rma_ibcast(void *dst, const void *src, volatile void *local_reply,
                    int len, volatile void *remote_reply);
int CRTS_rma_bcast_coll(void *dst, const void *src, int len, int root);
int CRTS_rma_row_bcast(void *dst, const void *src, int len,
                       volatile void *remote_reply);
int CRTS_rma_row_ibcast(void *dst, const void *src, int len,
                        volatile void *local_reply,
                        volatile void *remote_reply);
int CRTS_rma_row_mcast(void *dst, const void *src, int len, int mask,
                       volatile void *remote_reply);
int CRTS_rma_row_imcast(void *dst, const void *src, int len,
                        volatile void *local_reply, int mask,
                        volatile void *remote_reply);
int CRTS_rma_row_bcast_coll(void *dst, const void *src, int len, int root);
int CRTS_rma_col_bcast(void *dst, const void *src, int len,
                       volatile void *remote_reply);
int CRTS_rma_col_ibcast(void *dst, const void *src, int len,
                        volatile void *local_reply,
                        volatile void *remote_reply);
int CRTS_rma_col_mcast(void *dst, const void *src, int len, int mask,
                       volatile void *remote_reply);
int CRTS_rma_col_imcast(void *dst, const void *src, int len,
                        volatile void *local_reply, int mask,
                        volatile void *remote_reply);
int CRTS_rma_col_bcast_coll(void *dst, const void *src, int len, int root);

/* Barriers. None of them waits for a transfer. */
void CRTS_ssync_array(void);
void CRTS_ssync_node(void);
void CRTS_ssync_master_array(void);
void CRTS_ssync_row(void);
void CRTS_ssync_col(void);
void CRTS_ssync_peer(int peer);
void CRTS_ssync_sldm(void);
/* Of so many consecutive CPEs, or clusters. */
void CRTS_ssync_2spe(void);
void CRTS_ssync_4spe(void);
void CRTS_ssync_8spe(void);
void CRTS_ssync_16spe(void);
void CRTS_ssync_32spe(void);
void CRTS_ssync_1spc(void);
void CRTS_ssync_2spc(void);
#define CRTS_ssync_4spc CRTS_ssync_16spe
#define CRTS_ssync_8spc CRTS_ssync_32spe
enum { ROW_SCOPE, COL_SCOPE, ARRAY_SCOPE, PP_SCOPE };
void athread_ssync(int scope, int mask);

int athread_lock(volatile long *word);
int athread_unlock(volatile long *word);
int CRTS_smutex_lock_array(void);
int CRTS_smutex_unlock_array(void);

/* Collectives of the whole array. */
enum { CRTS_int, CRTS_uint, CRTS_long, CRTS_ulong, CRTS_float, CRTS_double };
enum {
  athread_int,
  athread_uint,
  athread_long,
  athread_ulong,
  athread_float,
  athread_double
};
enum { OP_add, OP_min, OP_max, OP_and, OP_or, OP_xor, OP_eqv };
int CRTS_scoll_redurt(const void *src, void *dst, int count, int type, int op,
                      void *scratch, int scratch_count);
int CRTS_scoll_alltoall(const void *src, void *dst, int bytes_per_peer);
#define athread_redurt CRTS_scoll_redurt
#define athread_alltoall CRTS_scoll_alltoall

/* The older DMA calls, which do not block. */
enum { PE_MODE };
int athread_get(int mode, const void *memory, void *ldm, int len,
                volatile void *reply, char mask, int stride, int bsize);
int athread_put(int mode, const void *ldm, void *memory, int len,
                volatile void *reply, int stride, int bsize);

#define athread_dma_get CRTS_dma_get
#define athread_dma_put CRTS_dma_put
#define athread_dma_get_stride CRTS_dma_get_stride
#define athread_dma_put_stride CRTS_dma_put_stride
#define athread_dma_iget CRTS_dma_iget
#define athread_dma_iput CRTS_dma_iput
#define athread_dma_iget_stride CRTS_dma_iget_stride
#define athread_dma_iput_stride CRTS_dma_iput_stride
#define athread_dma_wait_value CRTS_dma_wait_value
#define athread_dma_barrier CRTS_dma_barrier
#define athread_dma_all_barrier CRTS_dma_all_barrier
#define athread_dma_ibcast CRTS_dma_ibcast
#define athread_dma_ibcast_stride CRTS_dma_ibcast_stride
#define athread_dma_row_ibcast CRTS_dma_row_ibcast
#define athread_dma_row_ibcast_stride CRTS_dma_row_ibcast_stride
#define athread_dma_col_ibcast CRTS_dma_col_ibcast
#define athread_dma_col_ibcast_stride CRTS_dma_col_ibcast_stride
#define athread_dma_bcast_coll CRTS_dma_bcast_coll
#define athread_dma_bcast_stride_coll CRTS_dma_bcast_stride_coll
#define athread_dma_row_bcast_coll CRTS_dma_row_bcast_coll
#define athread_dma_row_bcast_stride_coll CRTS_dma_row_bcast_stride_coll
#define athread_dma_col_bcast_coll CRTS_dma_col_bcast_coll
#define athread_dma_col_bcast_stride_coll CRTS_dma_col_bcast_stride_coll
#define athread_rma_put CRTS_rma_put
#define athread_rma_get CRTS_rma_get
#define athread_rma_iput CRTS_rma_iput
#define athread_rma_iget CRTS_rma_iget
#define athread_rma_wait_value CRTS_rma_wait_value
#define athread_rma_barrier CRTS_rma_barrier
#define athread_rma_all_barrier CRTS_rma_all_barrier
#define athread_rma_bcast CRTS_rma_bcast
#define athread_rma_ibcast CRTS_rma_ibcast
#define athread_rma_bcast_coll CRTS_rma_bcast_coll
#define athread_rma_row_bcast CRTS_rma_row_bcast
#define athread_rma_row_ibcast CRTS_rma_row_ibcast
#define athread_rma_row_mcast CRTS_rma_row_mcast
#define athread_rma_row_imcast CRTS_rma_row_imcast
#define athread_rma_row_bcast_coll CRTS_rma_row_bcast_coll
#define athread_rma_col_bcast CRTS_rma_col_bcast
#define athread_rma_col_ibcast CRTS_rma_col_ibcast
#define athread_rma_col_mcast CRTS_rma_col_mcast
#define athread_rma_col_imcast CRTS_rma_col_imcast
#define athread_rma_col_bcast_coll CRTS_rma_col_bcast_coll
#define athread_ssync_array CRTS_ssync_array
#define athread_ssync_sldm CRTS_ssync_sldm
#define athread_memcpy_sldm CRTS_memcpy_sldm
#define athread_ssync_node CRTS_ssync_node
#define athread_ssync_master_array CRTS_ssync_master_array

#endif /* __sw_slave__ */
#endif /* TNC_EMU_SLAVE_H */
