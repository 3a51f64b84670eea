/* A YAML document as a tree that remembers its lines. */
#ifndef MODEL_YAML_TREE_H
#define MODEL_YAML_TREE_H

#include <anisoprop_status.h>
#include <stdbool.h>

enum {
  YAML_MAX_BYTES = 1 << 20,
  YAML_MAX_DEPTH = 16,
  YAML_MAX_ALIASES = 1000,
  YAML_MAX_KEYS = 1000,   /* in one map */
  YAML_MAX_NODES = 200000 /* with aliases written out */
};

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAP } YamlKind;

typedef struct YamlNode {
  YamlKind kind;
  int line;    /* from 1; that of its key, in a map */
  char *key;   /* NULL unless its parent is a map */
  char *text;  /* of a scalar; empty for a missing value */
  bool quoted; /* a quoted scalar is text, never a word such as none */
  int count;
  struct YamlNode *items; /* of a list or a map */
} YamlNode;

/* Aliases and merge keys are written out, and a repeated key is refused. An empty document is an
 * empty scalar. name stands for the file in messages. On failure the tree holds nothing. */
AnisoStatus yaml_tree_parse(const char *text, const char *name, YamlNode *tree, AnisoError *error);
AnisoStatus yaml_tree_read(const char *path, YamlNode *tree, AnisoError *error);
YamlNode yaml_tree_copy(const YamlNode *node);
void yaml_tree_free(YamlNode *tree);
/* Adds a zeroed item to a list or a map. */
YamlNode *yaml_tree_append(YamlNode *parent);

/* The value of a key, in any letter case, or NULL. */
const YamlNode *yaml_tree_find(const YamlNode *map, const char *key);
/* In any letter case. */
bool yaml_tree_is_word(const YamlNode *node, const char *word);
/* Whether the value is missing, ~ or null. */
bool yaml_tree_is_null(const YamlNode *node);
/* The node on one line, as model_set takes it. The caller frees it. */
char *yaml_tree_to_text(const YamlNode *node);

/* Any text as a double-quoted YAML scalar. The caller frees it. */
char *yaml_quote(const char *text);

#endif
