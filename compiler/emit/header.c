/* NAME.h: the types, the functions that the user writes, and the system. */
#include "emit/emitter.h"

#include <cbsa/cbsa.h>
#include <inttypes.h>

static void comment(Emitter *emitter, const char *text)
{
    write_blank(emitter->out);
    write_comment(emitter->out, text, (Span){0});
}

/* Two systems may share a definition. If theirs differ, so do the guards, and the compiler objects. */
static void write_shared(Emitter *emitter, const char *name, const Writer *definition)
{
    const uint64_t hash = hash_bytes(definition->text.bytes, definition->text.length);
    const char *guard = arena_format(emitter->arena, "CBSA_HAS_%s_%016" PRIX64, name, hash);
    write_directive(emitter->out, "#ifndef %s\n#define %s\n%s#endif", guard, guard, definition->text.bytes);
}

static void write_type(Emitter *emitter, const Type *type)
{
    const CNames *names = emitter->names;
    Writer writer = {.text.arena = emitter->arena};
    write_open(&writer, "typedef %s {", c_type(names, type));
    EACH (i, type->members)
        write_line(&writer, "%s%s", c_child(names, type, i), i + 1 < type->members.count ? "," : "");
    EACH (i, type->fields)
        write_line(&writer, "%s;", c_declaration(names, type->fields.at[i].type, c_child(names, type, i)));
    write_close(&writer, "} %s;", c_tag(names, type));
    write_blank(emitter->out);
    write_shared(emitter, c_tag(names, type), &writer);
}

static const char *about_member(const char *name)
{
    return same(name, "vars")        ? "Every input and output, as last written."
           : same(name, "state")     ? "The parts' private variables."
           : same(name, "simplex")   ? "For cbsa_force_baseline, and counters."
           : same(name, "untrusted") ? "For cbsa_isolate."
           : same(name, "answers")   ? "What each call last returned, for the recorder."
           : same(name, "past")      ? "What `pre` and the past-time operators remember."
                                     : "The schedule: a period is due when its count is 0.";
}

/* Returns whether the struct has a member even without ghosts. */
static bool write_members(Emitter *emitter, Writer *out, const Member *parent)
{
    bool has_member = false;
    EACH (i, parent->children) {
        const Member *member = parent->children.at[i];
        has_member |= !member->ghost;
        if (parent == &emitter->names->system_members)
            write_comment(out, about_member(member->name), (Span){0});
        open_ghosts(out, member->ghost);
        if (member->type) {
            write_line(out, "%s;", c_declaration(emitter->names, member->type, member->name));
        } else if (member->c_type) {
            write_line(out, "%s %s;", member->c_type, member->name);
        } else {
            write_open(out, "struct {");
            if (!write_members(emitter, out, member))
                write_line(out, "char cbsa_unused;");
            write_close(out, "} %s;", member->name);
        }
        close_ghosts(out, member->ghost);
    }
    return has_member;
}

static void write_struct(Emitter *emitter, Writer *out, const Member *members, const char *name,
                         const char *last)
{
    write_open(out, "typedef struct {");
    if (!write_members(emitter, out, members) || last)
        write_line(out, "%s", last ? last : "char cbsa_unused;");
    write_close(out, "} %s;", name);
}

const char *c_callback_head(const Emitter *emitter, const Callback *callback)
{
    return arena_format(emitter->arena, "bool %s(void *user, const %s *in, %s *out)", callback->name,
                        callback->in_type, callback->out_type);
}

static void write_callback(Emitter *emitter, const Callback *callback)
{
    static const char *const promises[] = {
        [CALL_UNTRUSTED] =
            "You write this. It is untrusted: if it returns false or a bad value, the baseline runs.",
        [CALL_TRUSTED] = "You write this. It is trusted: the proof rests on its ranges and its `ensures`.",
        [CALL_FUNCTION] =
            "You write this. It is trusted to be pure, and to keep its range and its `ensures`.",
        [CALL_STEP] = "You write this. It is trusted: the proof rests on the extern component's guarantees."};
    const Call *call = callback->calls.at[0];
    EACH (i, callback->calls)
        call = callback->calls.at[i]->kind == CALL_TRUSTED ? callback->calls.at[i] : call;
    Writer writer = {.text.arena = emitter->arena};
    write_struct(emitter, &writer, &callback->in, callback->in_type,
                 "const char *cbsa_part; /* the part that calls */");
    write_struct(emitter, &writer, &callback->out, callback->out_type, NULL);
    write_line(&writer, "%s;", c_callback_head(emitter, callback));
    write_blank(emitter->out);
    write_comment(emitter->out, promises[call->kind], call->function ? call->function->at : call->at);
    write_shared(emitter, callback->name, &writer);
}

static void write_constants(Emitter *emitter)
{
    const Exprs constants = emitter->program->spec->constants;
    write_blank(emitter->out);
    write_directive(emitter->out, "#define %s %d", emitter->names->proved, emitter->options.proved);
    comment(emitter, "The spec's constants. `dt` is the tick, in seconds.");
    EACH (i, constants) {
        const char *value = c_scalar(emitter, constants.at[i]->type, constants.at[i]->value);
        write_directive(emitter->out,
                        value[0] == '-' || value[0] == '(' ? "#define %s (%s)" : "#define %s %s",
                        c_constant(emitter->names, constants.at[i]->name), value);
    }
}

static void write_system(Emitter *emitter)
{
    const CNames *names = emitter->names;
    const Program *program = emitter->program;
    Writer *out = emitter->out;
    comment(emitter, "Positions in `clauses`.");
    write_open(out, "enum {");
    EACH (i, program->checks)
        write_line(out, "%s,", c_clause(names, program->checks.at[i]));
    write_line(out, "%s", names->clause_count);
    write_close(out, "};");
    write_blank(out);
    write_struct(emitter, out, &names->input_members, names->inputs_type, NULL);
    comment(emitter, "All of one running system. Read what you like; only the functions below may write it.");
    write_open(out, "typedef struct %s {", names->system);
    /* Every report names `run`, and the first member has the cheapest address. */
    write_line(out, "cbsa_run run;");
    write_members(emitter, out, &names->system_members);
    write_line(out, "cbsa_clause clauses[%s];", program->checks.count > 0 ? names->clause_count : "1");
    write_close(out, "} %s;", names->system);
}

static void write_functions(Emitter *emitter)
{
    const CNames *names = emitter->names;
    Writer *out = emitter->out;
    bool has_ghosts = false;
    EACH (i, emitter->program->cells)
        has_ghosts |= emitter->program->cells.at[i]->ghost;
    if (has_ghosts) {
        comment(emitter, "Ghosts change the structs, so files compiled with and without them must not link.");
        write_directive(out, "#ifdef CBSA_GHOSTS\n#define %s cbsa_with_ghosts_%s\n#endif", names->init,
                        names->init);
    }
    comment(emitter, "Starts, or resets. `user` is handed to every callback.");
    write_line(out, "void %s(%s *self, void *user);", names->init, names->system);
    comment(emitter,
            "Runs one tick, and returns how many clauses it found broken. With no inputs, pass NULL.");
    write_line(out, "unsigned %s(%s *self, const %s *in);", names->tick, names->system, names->inputs_type);
    if (emitter->options.recorder) {
        comment(emitter,
                "Keeps the last ticks, one fewer than there are frames. Call cbsa_record after each tick.");
        write_line(out, "%s;", c_recorder_head(emitter));
    }
}

void write_header_file(Emitter *emitter)
{
    Writer *out = emitter->out;
    const char *name = emitter->program->unit->name;
    write_banner(emitter, "The interface");
    write_directive(out, "#ifndef CBSA_SYSTEM_%s_H\n#define CBSA_SYSTEM_%s_H\n\n#include <cbsa/bounds.h>\n",
                    name, name);
    if (emitter->options.recorder)
        write_directive(out, "#include <cbsa/recorder.h>\n");
    write_directive(out, "#if CBSA_INTERFACE < %d || CBSA_OLDEST_INTERFACE > %d", CBSA_INTERFACE,
                    CBSA_INTERFACE);
    write_directive(out, "#error \"%s.h needs a libcbsa with interface %d\"\n#endif\n\nCBSA_BEGIN_C", name,
                    CBSA_INTERFACE);
    EACH (i, emitter->program->spec->types)
        write_type(emitter, emitter->program->spec->types.at[i]);
    write_constants(emitter);
    EACH (i, emitter->names->callbacks)
        write_callback(emitter, emitter->names->callbacks.at[i]);
    write_system(emitter);
    write_functions(emitter);
    write_directive(out, "\nCBSA_END_C\n\n#endif");
}
