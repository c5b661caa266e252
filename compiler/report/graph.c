/* A system in Graphviz. Every name is an identifier or a path of them, so none needs escaping. */
#include "report/report.h"

#include "base/text.h"
#include "report/structure.h"

/* One occurrence of a unit. */
typedef struct Site {
    const Unit *unit;
    const char *path;
    const Part *part;
    const struct Site *outer;
} Site;

typedef struct Graph {
    Arena *arena;
    Text nodes, edges; /* an edge inside a cluster would pull its other end in */
    Map instances;
} Graph;

typedef struct Writer {
    const char *path;
    const Variable *variable;
} Writer;

/* The component that writes a variable, or the outermost system if none does. */
static Writer writer_of(Arena *arena, const Site *site, const Variable *variable)
{
    for (; variable->kind == VARIABLE_INPUT && site->part; site = site->outer)
        variable = site->part->wires[variable->index];
    Writer writer = {site->path, variable};
    for (const Unit *unit = site->unit;
         unit->kind == UNIT_SYSTEM && writer.variable->kind != VARIABLE_INPUT;) {
        const Part *part = &unit->parts.at[writer.variable->writer];
        writer = (Writer){dotted(arena, writer.path, part->name), writer.variable->inner};
        unit = part->unit;
    }
    return writer;
}

static void add_instances(Graph *graph, const Site *site, Block block, const char *owner, const char *side)
{
    Arena *arena = graph->arena;
    Block instances = {0};
    find_instances(arena, block, &instances);
    EACH (i, instances) {
        const Stmt *instance = instances.at[i];
        const char *name = dotted(arena, site->path, instance->variable->name);
        map_put(arena, &graph->instances, name, instance);
        text_format(&graph->nodes, "  \"%s\" [shape=hexagon, label=\"simplex %s\"];\n", name,
                    instance->variable->name);
        text_format(&graph->edges, "  \"%s\" -> \"%s\" [color=gray50, arrowhead=odiamond, label=\"%s\"];\n",
                    owner, name, side);
        EACH (j, instance->leaders) {
            const Writer leader = writer_of(arena, site, instance->leaders.at[j]);
            const char *selector = dotted(arena, leader.path, leader.variable->name);
            text_format(&graph->edges,
                        "  \"%s\" -> \"%s\" [color=blue, fontcolor=blue, style=dotted, label=\"follow\"];\n",
                        map_get(&graph->instances, selector) ? selector : leader.path, name);
        }
        add_instances(graph, site, instance->body, name, "in advanced");
        add_instances(graph, site, instance->otherwise, name, "in baseline");
    }
}

static void add_wires(Graph *graph, const Site *site)
{
    Arena *arena = graph->arena;
    const Wires wires = wires_of(arena, site->unit);
    EACH (i, wires) {
        const Wire *wire = &wires.at[i];
        text_format(
            &graph->edges, "  \"%s\" -> \"%s\" [label=\"%s%s\"%s];\n",
            wire->from == FROM_OUTSIDE ? site->path
                                       : dotted(arena, site->path, site->unit->parts.at[wire->from].name),
            dotted(arena, site->path, site->unit->parts.at[wire->to].name), join(arena, wire->names, ", "),
            wire->delayed ? "\\ndelayed" : "", wire->delayed ? ", style=dashed" : "");
    }
}

static void add_ode(Graph *graph, const Site *site, const Clause *clause)
{
    Arena *arena = graph->arena;
    const char *name = dotted(arena, site->path, arena_format(arena, "ode %s", clause->name));
    Strings rates = {0};
    EACH (i, site->unit->variables)
        if (site->unit->variables.at[i]->ode == clause->ode)
            PUSH(arena, rates, arena_format(arena, "%s'", site->unit->variables.at[i]->name));
    text_format(&graph->nodes, "  \"%s\" [shape=ellipse, label=\"ode %s\\n%s\"];\n", name, clause->name,
                join(arena, rates, ", "));
    text_format(&graph->edges, "  \"%s\" -> \"%s\" [color=gray50, arrowhead=odiamond];\n", site->path, name);
    if (clause->ode->disturbances.count == 0)
        return;
    text_format(&graph->nodes, "  \"%s disturbances\" [shape=plaintext, fontsize=10, label=\"%s\"];\n", name,
                join(arena, disturbance_texts(arena, clause->ode), "\\n"));
    text_format(&graph->edges, "  \"%s disturbances\" -> \"%s\" [color=red3];\n", name, name);
}

static void add_unit(Graph *graph, const Site *site)
{
    const Unit *unit = site->unit;
    const char *name = site->part ? site->part->name : unit->name;
    text_format(&graph->nodes,
                "  subgraph \"cluster %s\" { color=gray70;\n  \"%s\" [shape=%s, label=\"%s%s%s\\n%s\"];\n",
                site->path, site->path,
                unit->kind == UNIT_SYSTEM   ? "tab"
                : unit->kind == UNIT_EXTERN ? "box3d"
                                            : "box",
                name, same(name, unit->name) ? "" : ": ", same(name, unit->name) ? "" : unit->name,
                periods_text(graph->arena, unit));
    EACH (i, unit->steps)
        add_instances(graph, site, unit->steps.at[i].body, site->path, "");
    EACH (i, unit->clauses)
        if (unit->clauses.at[i]->ode)
            add_ode(graph, site, unit->clauses.at[i]);
    EACH (i, unit->parts) {
        const Part *part = &unit->parts.at[i];
        add_unit(graph, &(Site){part->unit, dotted(graph->arena, site->path, part->name), part, site});
    }
    text_add(&graph->nodes, "  }\n");
    add_wires(graph, site);
}

const char *report_graph(Arena *arena, const Unit *system)
{
    Graph graph = {.arena = arena, .nodes.arena = arena, .edges.arena = arena};
    add_unit(&graph, &(Site){.unit = system, .path = system->name});
    return arena_format(
        arena, "digraph \"%s\" {\n  node [fontname=sans]; edge [fontname=sans, fontsize=10];\n%s%s}\n",
        system->name, text_string(&graph.nodes), text_string(&graph.edges));
}
