/*
 * Listing C's lookup and release, on liburcu. Each reader looks up an element of its own.
 * Usage: listing-c READERS SECONDS. Prints the lookups a second, over all readers.
 */
#define _LGPL_SOURCE /* Inlines the read side. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#include <urcu.h>
#include <urcu/rculist.h>

#define CACHE_LINE 64
#define MAX_READERS 8

struct element {
	struct cds_list_head node;
	int key;
	/* A reader on its way to another element must not share a line with this count. */
	_Alignas(CACHE_LINE) atomic_int rc;
};

struct reader {
	pthread_t thread;
	int key;
	long lookups;
};

static CDS_LIST_HEAD(elements);
static atomic_bool stop;

static void add(int key)
{
	struct element *el = aligned_alloc(CACHE_LINE, sizeof(*el));

	el->key = key;
	atomic_init(&el->rc, 1);
	cds_list_add_rcu(&el->node, &elements);
}

static struct element *search_and_reference(int key)
{
	struct element *el, *found = NULL;

	rcu_read_lock();
	cds_list_for_each_entry_rcu(el, &elements, node) {
		if (el->key == key) {
			atomic_fetch_add_explicit(&el->rc, 1, memory_order_relaxed);
			found = el;
			break;
		}
	}
	rcu_read_unlock();
	return found;
}

static void release_referenced(struct element *el)
{
	if (atomic_fetch_sub(&el->rc, 1) == 1)
		free(el);
}

static void *read_until_stopped(void *argument)
{
	struct reader *reader = argument;
	const int key = reader->key;
	long lookups = 0;

	rcu_register_thread();
	while (!atomic_load_explicit(&stop, memory_order_relaxed)) {
		release_referenced(search_and_reference(key));
		lookups++;
	}
	rcu_unregister_thread();
	reader->lookups = lookups;
	return NULL;
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv)
{
	struct reader readers[MAX_READERS];
	const int count = argc == 3 ? atoi(argv[1]) : 0;
	long lookups = 0;

	if (count < 1 || count > MAX_READERS) {
		fprintf(stderr, "usage: %s READERS(1-%d) SECONDS\n", argv[0], MAX_READERS);
		return 2;
	}
	for (int key = 0; key < count; key++)
		add(key);

	const double start = now();
	for (int i = 0; i < count; i++) {
		readers[i].key = i;
		pthread_create(&readers[i].thread, NULL, read_until_stopped, &readers[i]);
	}
	usleep(atof(argv[2]) * 1e6);
	atomic_store(&stop, true);
	for (int i = 0; i < count; i++) {
		pthread_join(readers[i].thread, NULL);
		lookups += readers[i].lookups;
	}
	printf("%.0f\n", lookups / (now() - start));
	return 0;
}
