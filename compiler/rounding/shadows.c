#include "rounding/shadows.h"

Cell *find_shadow(const Shadows *shadows, const Cell *cell)
{
    return map_get_pair(&shadows->cells, cell, 0);
}

static const char *shadow_name(const Shadows *shadows, const Cell *cell)
{
    if (shadows->kind == SHADOW_FAULT)
        return arena_format(shadows->arena, "fault_in_%s", cell->name);
    return cell->kind == CELL_PARAMETER ? cell->name : arena_format(shadows->arena, "%s_bounds", cell->name);
}

Cell *shadow_of(Shadows *shadows, const Cell *cell)
{
    Cell *shadow = find_shadow(shadows, cell);
    if (shadow)
        return shadow;
    const Type *leaf = shadows->kind == SHADOW_FAULT ? &type_bool : &type_bounds;
    shadow = cell_new(shadows->arena, shadows->program,
                      (Cell){.kind = cell->kind,
                             .type = type_is_scalar(cell->type)
                                         ? leaf
                                         : type_array(shadows->arena, leaf, cell->type->leaves),
                             .scope = cell->scope,
                             .ghost = cell->ghost,
                             .is_ring = cell->is_ring,
                             .origin = shadows->kind == SHADOW_BOUNDS && !cell->is_ring ? cell : NULL,
                             .name = shadow_name(shadows, cell)});
    map_put_pair(shadows->arena, &shadows->cells, cell, 0, shadow);
    return shadow;
}

const Code *shadow_leaf(Shadows *shadows, const Cell *cell, size_t leaf)
{
    return code_leaf(shadows->arena, code_cell(shadows->arena, shadow_of(shadows, cell)), leaf);
}

const Code *shadow_at(Shadows *shadows, const Cell *cell, const Code *offset)
{
    const Code *whole = code_cell(shadows->arena, shadow_of(shadows, cell));
    return type_is_scalar(cell->type) ? whole : code_binary(shadows->arena, OP_INDEX, whole, offset);
}

static const Code *add_offset(Arena *arena, const Code *a, const Code *b)
{
    if (a->op == OP_CONSTANT && b->op == OP_CONSTANT)
        return code_number(arena, &type_int, a->number + b->number);
    return code_is(a, false) ? b : code_is(b, false) ? a : code_binary(arena, OP_ADD, a, b);
}

static bool has_fixed_index(const Code *element)
{
    const Code *index = element->operands[1];
    return index->op == OP_CONSTANT && index->number >= 0 &&
           (uint64_t)index->number < element->operands[0]->type->length;
}

Access access_of(Arena *arena, const Code *place, IndexGuard *guard, void *context)
{
    if (place->op == OP_VARIABLE)
        return (Access){place, code_number(arena, &type_int, 0)};
    const Access owner = access_of(arena, place->operands[0], guard, context);
    if (place->op == OP_FIELD || has_fixed_index(place)) {
        const size_t child = (size_t)(place->op == OP_FIELD ? place->number : place->operands[1]->number);
        const size_t offset = type_child_offset(place->operands[0]->type, child);
        return (Access){code_child(arena, owner.place, child),
                        add_offset(arena, owner.offset, code_number(arena, &type_int, (int64_t)offset))};
    }
    const Code *index = guard(context, place);
    const Code *stride = code_number(arena, &type_int, (int64_t)place->type->leaves);
    return (Access){
        code_binary(arena, OP_INDEX, owner.place, index),
        add_offset(arena, owner.offset,
                   place->type->leaves == 1 ? index : code_binary(arena, OP_MULTIPLY, index, stride))};
}

Procedure *twin_of(Shadows *shadows, const Procedure *procedure)
{
    Arena *arena = shadows->arena;
    Procedure *twin = map_get_pair(&shadows->twins, procedure, 0);
    if (twin)
        return twin;
    const bool on_bounds = shadows->kind == SHADOW_BOUNDS;
    twin = NEW(arena, Procedure);
    *twin =
        (Procedure){.name = on_bounds ? arena_format(arena, "%s_bounds", procedure->name) : procedure->name,
                    .source = procedure->source};
    for (size_t i = 0; !on_bounds && i < procedure->parameters.count; i++)
        PUSH(arena, twin->parameters, procedure->parameters.at[i]);
    EACH (i, procedure->parameters) {
        Cell *parameter = procedure->parameters.at[i];
        if (type_is_scalar(parameter->type))
            PUSH(arena, twin->parameters, shadow_of(shadows, parameter));
        else if (on_bounds)
            PUSH(arena, twin->parameters, parameter);
    }
    twin->result = shadow_of(shadows, procedure->result);
    twin->value = shadows->of_code(shadows->context, procedure->value);
    if (on_bounds)
        PUSH(arena, shadows->program->procedures, twin);
    map_put_pair(arena, &shadows->twins, procedure, 0, twin);
    return twin;
}

/* Only a loop's counter is ever a variable index into a cell that has a shadow. */
static const Code *own_index(void *context, const Code *element)
{
    (void)context;
    return element->operands[1];
}

void assign_shadow(Shadows *shadows, const Action *action, Actions *out)
{
    Arena *arena = shadows->arena;
    const Type *type = action->target->type;
    if (shadows->program->has_loops && type->kind == TYPE_ARRAY) {
        Action *loop = action_add_loop(arena, shadows->program, out, "i", 0, type->length);
        Action element = *action;
        element.target = code_binary(arena, OP_INDEX, action->target, code_cell(arena, loop->loop->counter));
        element.value = code_binary(arena, OP_INDEX, action->value, code_cell(arena, loop->loop->counter));
        assign_shadow(shadows, &element, &loop->body);
        return;
    }
    const Code *start = access_of(arena, action->target, own_index, NULL).offset;
    for (size_t leaf = 0; leaf < type->leaves; leaf++) {
        const Code *value = shadows->of_assignment(shadows->context, action, leaf);
        const Code *offset = add_offset(arena, start, code_number(arena, &type_int, (int64_t)leaf));
        action_add(arena, out,
                   (Action){.kind = ACTION_ASSIGN,
                            .value = value,
                            .target = shadow_at(shadows, place_cell(action->target), offset)});
    }
}

/* Walks backwards, as a shadow's assignment asks for the shadows of what came before it. */
static bool assign_within(Shadows *shadows, Actions *actions)
{
    bool added = false;
    Actions *before = NEW_ARRAY(shadows->arena, Actions, actions->count);
    for (size_t i = actions->count; i-- > 0;) {
        Action *action = actions->at[i];
        added |= assign_within(shadows, &action->otherwise);
        added |= assign_within(shadows, &action->body);
        if (!find_shadow(shadows, assigned_cell(action)) || map_get_pair(&shadows->assignments, action, 0))
            continue;
        map_put_pair(shadows->arena, &shadows->assignments, action, 0, action);
        assign_shadow(shadows, action, &before[i]);
        added = true;
    }
    Actions all = {0};
    EACH (i, *actions) {
        actions_append(shadows->arena, &all, before[i]);
        PUSH(shadows->arena, all, actions->at[i]);
    }
    *actions = all;
    return added;
}

void assign_all_shadows(Shadows *shadows)
{
    for (bool added = true; added;) {
        added = false;
        EACH (i, shadows->program->routines)
            added |= assign_within(shadows, &shadows->program->routines.at[i].body);
    }
}
