#include "model/yaml_tree.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/text_buffer.h"
#include "base/text_file.h"
#include "model/yaml_text.h"

#include <string.h>
#include <strings.h>
#include <yaml.h>

/* Long text counts as several nodes, so that aliases cannot multiply it without bound. */
enum { BYTES_PER_NODE = 64 };

typedef struct {
  yaml_parser_t parser;
  yaml_event_t event;
  const char *text, *name;
  YamlNode anchors; /* a map from their names */
  int aliases;
  long nodes;
  AnisoError *error;
} Builder;

#define REFUSE(builder, line, format, ...)                                                         \
  FAIL((builder)->error, ANISO_BAD_INPUT, "%s:%d: " format, (builder)->name, line, ##__VA_ARGS__)

static int event_line(const Builder *builder) {
  return (int)builder->event.start_mark.line + 1;
}

static AnisoStatus refuse_syntax(const Builder *builder) {
  const yaml_parser_t *parser = &builder->parser;
  const char *problem = parser->problem ? parser->problem : "out of memory";
  if (parser->error == YAML_READER_ERROR)
    return REFUSE(builder, yaml_text_line_at(builder->text, parser->problem_offset),
                  "not valid YAML: %s", problem);
  int line = (int)parser->problem_mark.line + 1, start = (int)parser->context_mark.line + 1;
  if (yaml_text_indents_with_tab(builder->text, line))
    return REFUSE(builder, line, "this line is indented with a tab; use spaces throughout");
  if (!parser->context) return REFUSE(builder, line, "not valid YAML: %s", problem);
  return REFUSE(builder, line, "not valid YAML: %s, %s that starts on line %d", problem,
                parser->context, start);
}

static AnisoStatus next_event(Builder *builder) {
  yaml_event_delete(&builder->event);
  return yaml_parser_parse(&builder->parser, &builder->event) ? ANISO_OK : refuse_syntax(builder);
}

YamlNode *yaml_tree_append(YamlNode *parent) {
  bool full = (parent->count & (parent->count - 1)) == 0;
  if (full) parent->items = memory_resize(parent->items, 2 * parent->count + 1, sizeof(YamlNode));
  parent->items[parent->count] = (YamlNode){0};
  return &parent->items[parent->count++];
}

static const YamlNode *find_exactly(const YamlNode *map, const char *key) {
  for (int i = map->count - 1; i >= 0; i--)
    if (map->items[i].key && strcmp(map->items[i].key, key) == 0) return &map->items[i];
  return NULL;
}

static AnisoStatus count_node(Builder *builder, const YamlNode *node, int depth) {
  if (depth > YAML_MAX_DEPTH)
    return REFUSE(builder, event_line(builder), "nested deeper than the limit of %d levels",
                  YAML_MAX_DEPTH);
  size_t bytes = (node->text ? strlen(node->text) : 0) + (node->key ? strlen(node->key) : 0);
  builder->nodes += 1 + (long)(bytes / BYTES_PER_NODE);
  if (builder->nodes > YAML_MAX_NODES)
    return REFUSE(builder, event_line(builder),
                  "more than the limit of %d values, with aliases written out", YAML_MAX_NODES);
  return ANISO_OK;
}

static AnisoStatus count_tree(Builder *builder, const YamlNode *node, int depth) {
  TRY(count_node(builder, node, depth));
  for (int i = 0; i < node->count; i++) TRY(count_tree(builder, &node->items[i], depth + 1));
  return ANISO_OK;
}

static AnisoStatus copy_counted(Builder *builder, const YamlNode *from, int depth, YamlNode *to) {
  if (++builder->aliases > YAML_MAX_ALIASES)
    return REFUSE(builder, event_line(builder), "more than the limit of %d anchors and aliases",
                  YAML_MAX_ALIASES);
  TRY(count_tree(builder, from, depth));
  *to = yaml_tree_copy(from);
  free(to->key);
  to->key = NULL;
  return ANISO_OK;
}

static AnisoStatus build_alias(Builder *builder, int depth, YamlNode *node) {
  const char *name = (const char *)builder->event.data.alias.anchor;
  const YamlNode *anchor = find_exactly(&builder->anchors, name);
  if (!anchor)
    return REFUSE(builder, event_line(builder), "*%.60s has no complete anchor before it", name);
  TRY(copy_counted(builder, anchor, depth, node));
  node->line = event_line(builder);
  return ANISO_OK;
}

static AnisoStatus remember_anchor(Builder *builder, const char *name, const YamlNode *node) {
  YamlNode *anchor = yaml_tree_append(&builder->anchors);
  TRY(copy_counted(builder, node, 0, anchor));
  anchor->key = text_duplicate(name);
  return ANISO_OK;
}

static AnisoStatus build_scalar(Builder *builder, int depth, YamlNode *node) {
  const char *text = (const char *)builder->event.data.scalar.value;
  if (strlen(text) != builder->event.data.scalar.length)
    return REFUSE(builder, node->line, "text cannot hold a zero byte");
  node->text = text_duplicate(text);
  node->quoted = builder->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
  if (node->quoted) yaml_text_restore_bytes(node->text);
  return count_node(builder, node, depth);
}

static AnisoStatus build_node(Builder *builder, int depth, YamlNode *node);

static AnisoStatus build_list(Builder *builder, int depth, YamlNode *list) {
  list->kind = NODE_LIST;
  TRY(count_node(builder, list, depth));
  for (;;) {
    TRY(next_event(builder));
    if (builder->event.type == YAML_SEQUENCE_END_EVENT) return ANISO_OK;
    TRY(build_node(builder, depth + 1, yaml_tree_append(list)));
  }
}

static AnisoStatus check_room(Builder *builder, const YamlNode *map) {
  if (map->count < YAML_MAX_KEYS) return ANISO_OK;
  return REFUSE(builder, event_line(builder), "more than the limit of %d keys in one map",
                YAML_MAX_KEYS);
}

static AnisoStatus build_entry(Builder *builder, int depth, YamlNode *map) {
  int line = event_line(builder);
  if (builder->event.type != YAML_SCALAR_EVENT)
    return REFUSE(builder, line, "a key must be a plain word");
  const char *text = (const char *)builder->event.data.scalar.value;
  const YamlNode *earlier = find_exactly(map, text);
  if (earlier)
    return REFUSE(builder, line, "%.60s: repeats the key on line %d; keep one of them", text,
                  earlier->line);
  TRY(check_room(builder, map));
  char *key = text_duplicate(text);
  YamlNode *value = yaml_tree_append(map);
  AnisoStatus status = next_event(builder);
  if (status == ANISO_OK) status = build_node(builder, depth + 1, value);
  value->key = key;
  value->line = line;
  return status;
}

static AnisoStatus merge(Builder *builder, YamlNode *map, const YamlNode *other) {
  if (other->kind == NODE_SCALAR) return REFUSE(builder, other->line, "<<: needs a map to merge");
  for (const YamlNode *item = other->items; item && item < other->items + other->count; item++) {
    if (other->kind == NODE_LIST) {
      TRY(merge(builder, map, item));
    } else if (!find_exactly(map, item->key)) {
      TRY(check_room(builder, map));
      *yaml_tree_append(map) = yaml_tree_copy(item);
    }
  }
  return ANISO_OK;
}

static AnisoStatus expand_merge_key(Builder *builder, YamlNode *map) {
  const YamlNode *found = find_exactly(map, "<<");
  if (!found) return ANISO_OK;
  YamlNode other = *found;
  ptrdiff_t at = found - map->items;
  map->count--;
  memmove(map->items + at, found + 1, (size_t)(map->count - at) * sizeof other);
  AnisoStatus status = merge(builder, map, &other);
  yaml_tree_free(&other);
  return status;
}

static AnisoStatus build_map(Builder *builder, int depth, YamlNode *map) {
  map->kind = NODE_MAP;
  TRY(count_node(builder, map, depth));
  for (;;) {
    TRY(next_event(builder));
    if (builder->event.type == YAML_MAPPING_END_EVENT) return expand_merge_key(builder, map);
    TRY(build_entry(builder, depth, map));
  }
}

/* Builds the node that the current event starts. */
static AnisoStatus build_node(Builder *builder, int depth, YamlNode *node) {
  const yaml_event_t *event = &builder->event;
  node->line = event_line(builder);
  if (event->type == YAML_ALIAS_EVENT) return build_alias(builder, depth, node);
  bool scalar = event->type == YAML_SCALAR_EVENT, list = event->type == YAML_SEQUENCE_START_EVENT;
#define PROPERTY(name)                                                                             \
  (const char *)(scalar ? event->data.scalar.name                                                  \
                 : list ? event->data.sequence_start.name                                          \
                        : event->data.mapping_start.name)
  const char *tag = PROPERTY(tag), *anchor = PROPERTY(anchor);
#undef PROPERTY
  if (tag && tag[0] == '!' && tag[1] != '\0')
    return REFUSE(builder, node->line, "tags such as %.60s are not read", tag);
  char *name = anchor ? text_duplicate(anchor) : NULL;
  AnisoStatus status = (scalar ? build_scalar
                        : list ? build_list
                               : build_map)(builder, depth, node);
  if (name && status == ANISO_OK) status = remember_anchor(builder, name, node);
  free(name);
  return status;
}

static AnisoStatus build_document(Builder *builder, YamlNode *tree) {
  *tree = (YamlNode){.line = 1, .text = text_duplicate("")};
  TRY(next_event(builder));
  for (;;) {
    TRY(next_event(builder));
    if (builder->event.type == YAML_STREAM_END_EVENT) return ANISO_OK;
    TRY(next_event(builder));
    bool empty = builder->event.type == YAML_SCALAR_EVENT && !builder->event.data.scalar.length &&
                 builder->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (!empty && builder->nodes > 0)
      return REFUSE(builder, event_line(builder), "a second document; remove the --- before it");
    if (!empty) {
      yaml_tree_free(tree);
      TRY(build_node(builder, 1, tree));
    }
    TRY(next_event(builder));
  }
}

AnisoStatus yaml_tree_parse(const char *text, const char *name, YamlNode *tree, AnisoError *error) {
  *tree = (YamlNode){0};
  if (strnlen(text, YAML_MAX_BYTES + 1) > YAML_MAX_BYTES)
    return FAIL(error, ANISO_BAD_INPUT, "%s: the text is larger than the limit of %d MiB", name,
                YAML_MAX_BYTES >> 20);
  char *tidied = yaml_text_tidy_indentation(text);
  Builder builder = {.text = tidied, .name = name, .error = error};
  if (!yaml_parser_initialize(&builder.parser)) error_fatal("out of memory");
  yaml_parser_set_input_string(&builder.parser, (const unsigned char *)tidied, strlen(tidied));
  AnisoStatus status = build_document(&builder, tree);
  if (status != ANISO_OK) yaml_tree_free(tree);
  yaml_event_delete(&builder.event);
  yaml_parser_delete(&builder.parser);
  yaml_tree_free(&builder.anchors);
  free(tidied);
  return status;
}

AnisoStatus yaml_tree_read(const char *path, YamlNode *tree, AnisoError *error) {
  char *text = NULL;
  *tree = (YamlNode){0};
  TRY(text_file_read(path, YAML_MAX_BYTES, &text, error));
  AnisoStatus status = yaml_tree_parse(text, path, tree, error);
  free(text);
  return status;
}

YamlNode yaml_tree_copy(const YamlNode *node) {
  YamlNode copy = {.kind = node->kind, .line = node->line, .quoted = node->quoted};
  if (node->key) copy.key = text_duplicate(node->key);
  if (node->text) copy.text = text_duplicate(node->text);
  for (int i = 0; i < node->count; i++) *yaml_tree_append(&copy) = yaml_tree_copy(&node->items[i]);
  return copy;
}

void yaml_tree_free(YamlNode *tree) {
  for (int i = 0; i < tree->count; i++) yaml_tree_free(&tree->items[i]);
  free(tree->items);
  free(tree->key);
  free(tree->text);
  *tree = (YamlNode){0};
}

const YamlNode *yaml_tree_find(const YamlNode *map, const char *key) {
  for (int i = 0; map->kind == NODE_MAP && i < map->count; i++)
    if (strcasecmp(map->items[i].key, key) == 0) return &map->items[i];
  return NULL;
}

bool yaml_tree_is_word(const YamlNode *node, const char *word) {
  return node->kind == NODE_SCALAR && strcasecmp(node->text, word) == 0;
}

bool yaml_tree_is_null(const YamlNode *node) {
  return !node->quoted && (yaml_tree_is_word(node, "") || yaml_tree_is_word(node, "~") ||
                           yaml_tree_is_word(node, "null"));
}

static void write_node(FILE *stream, const YamlNode *node) {
  if (node->kind == NODE_SCALAR) {
    yaml_text_write(stream, yaml_tree_is_null(node) ? "null" : node->text, node->quoted);
    return;
  }
  fputc(node->kind == NODE_LIST ? '[' : '{', stream);
  for (int i = 0; i < node->count; i++) {
    if (i > 0) fputs(", ", stream);
    if (node->kind == NODE_MAP) {
      yaml_text_write(stream, node->items[i].key, false);
      fputs(": ", stream);
    }
    write_node(stream, &node->items[i]);
  }
  fputc(node->kind == NODE_LIST ? ']' : '}', stream);
}

char *yaml_tree_to_text(const YamlNode *node) {
  TextBuffer buffer;
  write_node(text_buffer_open(&buffer), node);
  return text_buffer_close(&buffer);
}

char *yaml_quote(const char *text) {
  TextBuffer buffer;
  yaml_text_write(text_buffer_open(&buffer), text, true);
  return text_buffer_close(&buffer);
}
