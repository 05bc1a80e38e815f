// A method in a language without a ready worker: docs/own-code.md, in C, for a little-endian machine.
// It labels each node by whether its degree is above the mean. Build it with:  cc by_degree.c -o by_degree
#define _POSIX_C_SOURCE 200809L
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static FILE *requests, *replies;

static void* read_items(size_t size, int32_t count) {
  char* items = calloc(count + 1, size);  // One more, which ends a text.
  if (items == NULL || fread(items, size, count, requests) != (size_t)count) exit(1);
  return items;
}

static int32_t read_count(void) {
  int32_t count = 0;
  if (fread(&count, sizeof count, 1, requests) != 1) exit(1);
  return count;
}

static void write_count(int32_t count) {
  fwrite(&count, sizeof count, 1, replies);
}

static void write_field(const char* name, char type, const void* items, int32_t count) {
  write_count(strlen(name));
  fprintf(replies, "%s%c", name, type);
  write_count(count);
  fwrite(items, type == 'i' ? 4 : 1, count, replies);
}

int main(void) {
  requests = fdopen(3, "rb");
  replies = fdopen(4, "wb");
  if (requests == NULL || replies == NULL) return 1;
  for (char mark[4]; fread(mark, 1, 4, requests) == 4 && memcmp(mark, "HCW1", 4) == 0;) {
    int32_t *offsets = NULL, nodes = 0;
    for (int32_t fields = read_count(); fields > 0; --fields) {
      char *name = read_items(1, read_count()), type = fgetc(requests);
      const int32_t count = read_count();
      void* items = read_items(type == 'd' ? 8 : type == 'i' ? 4 : 1, count);
      if (strcmp(name, "offsets") == 0) {
        offsets = items;
        nodes = count - 1;
      } else {
        free(items);
      }
      free(name);
    }

    fputs("HCW1", replies);
    if (offsets == NULL) {  // Only the first message, "load", has no network.
      write_count(1);
      write_field("kind", 's', "ready", 5);
    } else {
      const double mean_degree = (double)offsets[nodes] / nodes;
      int32_t* labels = calloc(nodes, sizeof *labels);
      for (int32_t node = 0; node < nodes; ++node)
        labels[node] = offsets[node + 1] - offsets[node] > mean_degree;
      write_count(2);
      write_field("kind", 's', "answer", 6);
      write_field("labels", 'i', labels, nodes);
      free(labels);
      free(offsets);
    }
    fflush(replies);
  }
  return 0;
}
