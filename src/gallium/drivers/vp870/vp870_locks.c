/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The locks, and their fork handlers. */

#include "vp870_locks.h"

#include <pthread.h>

#include "util/simple_mtx.h"
#include "util/u_call_once.h"

static pthread_rwlock_t compiling = PTHREAD_RWLOCK_INITIALIZER;
static simple_mtx_t submitting = SIMPLE_MTX_INITIALIZER;

void
vp870_begin_compiling(void)
{
   pthread_rwlock_rdlock(&compiling);
}

void
vp870_end_compiling(void)
{
   pthread_rwlock_unlock(&compiling);
}

void
vp870_lock_submission(void)
{
   simple_mtx_lock(&submitting);
}

void
vp870_unlock_submission(void)
{
   simple_mtx_unlock(&submitting);
}

static void
before_fork(void)
{
   pthread_rwlock_wrlock(&compiling);
   vp870_lock_submission();
}

static void
after_fork_in_parent(void)
{
   vp870_unlock_submission();
   pthread_rwlock_unlock(&compiling);
}

/* The child's thread is not the one that took the write lock. */
static void
after_fork_in_child(void)
{
   vp870_unlock_submission();
   pthread_rwlock_init(&compiling, NULL);
}

static void
watch_forks(void)
{
   pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

void
vp870_locks_init(void)
{
   static util_once_flag once = UTIL_ONCE_FLAG_INIT;

   util_call_once(&once, watch_forks);
}
