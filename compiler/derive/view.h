/* What a condition can tell from the sights that it has. */
#ifndef CBSA_DERIVE_VIEW_H
#define CBSA_DERIVE_VIEW_H

#include "derive/game.h"
#include "derive/phrase.h"

/* Some of a game's sights, each as one variable. */
typedef struct View {
    Vocabulary vocabulary;
    Terms variables, values;
    const Term *ties; /* gives the variables that the game lacks their values */
    Terms tied;       /* those values */
} View;

/* With no more sights than can tell anything of `subject`. */
View view_for(Game *game, Sights sights, const Term *subject, bool only_variables);
/* Adds the sight as a new variable, which it returns. */
const Term *view_tie(Game *game, View *view, Sight sight);
/* A formula over the view, as one over the game's own variables. */
const Term *view_untie(const View *view, const Term *formula);
/* Whether the view has `variable`, or a value that is worked out from it alone. */
bool view_shows(const View *view, const Term *variable);
/* Where, given `background`, the view leaves it open that `subject` holds. With `most` cubes, the result may
   be only a part of that. */
Region view_project(const View *view, const Term *background, const Term *subject, size_t most);

#endif
