/* Keys that reach into a value: source.indices[1], source.abundances.He-4, grid.refine[0].at_kpc.
 */
#ifndef MODEL_VALUE_PART_H
#define MODEL_VALUE_PART_H

#include "model/settings.h"

/* The row that the key names or reaches into, or NULL. */
const Parameter *value_part_row(const Parameter *table, const char *key);

/* Gives the row's whole value as a tree, and the node in it that the key names. With `create`, a
 * nucleus that a map lacks is added. Free the tree whatever the outcome. */
AnisoStatus value_part_find(const Parameter *row, const void *settings, const char *key,
                            bool create, YamlNode *whole, YamlNode **part, AnisoError *error);

#endif
