#!/usr/bin/env python3
"""lookaheads.py FIRST_SEED COUNT: derives a guard for each seeded plant, and attacks what its C only just accepts.

The generated C runs in a loop with a Runge-Kutta rule. Disturbances, sensor errors and tolerances jump between their
ends, at moments that a search moves towards harm. No run may break a guarantee. The tally says at how many edges of the
accepted set a run came within 0.01 of that.
"""
import collections
import math
import random
import re

from trajectories import CBSA, call, main
from support import INCLUDE, LINK

# Rates are of the states x0..., the commands u0... and the disturbances w0...; laws are of the readings s0....
# Each margin must stay at least 0. States are drawn from within `box` of 0, and `fastest` is the largest rate constant.
Plant = collections.namedtuple('Plant', 'rates laws disturbances margins box fastest', defaults=(0,))

ATTACKER = r'''
#include "Loop.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define abs fabs
#define min fmin
#define clamp(x, low, high) fmax(low, fmin(x, high))
#define EACH(i, count) for (int i = 0; i < (count); i++)
#include "plant.h"

enum { NOISES = W, TOLERANCES = W + N, SIGNALS = W + 2 * N, FLIPS = 3, EDGES = 24, TRIES = 120 };

/* It is 1 or -1, and turns at each flip. After the last it turns with the rhythm. */
typedef struct { double sign, flips[FLIPS], rhythm; } Signal;
typedef struct { Signal at[SIGNALS]; } Attack;
typedef struct { double readings[N], commands[M]; } Point;

typedef struct {
    Loop loop;
    Loop_inputs inputs;
    int tick;
    bool is_free; /* until then the plant is held at a point's readings */
    double x[N], time, margin, worst_time;
} World;

static World world, before;
static Attack attack;
static Point point;
static int last_proposal;

static double uniform(double low, double high) { return low + (high - low) * drand48(); }
static double either(void) { return drand48() < 0.5 ? -1 : 1; }

static double signal(int which)
{
    const Signal *own = &attack.at[which];
    double sign = own->sign, last = 0;
    EACH (i, FLIPS) {
        sign = own->flips[i] <= world.time ? -sign : sign;
        last = own->flips[i] > last ? own->flips[i] : last;
    }
    return world.time > last && (long)((world.time - last) / own->rhythm) % 2 ? -sign : sign;
}

static double disturbance(int i) { return signal(i) > 0 ? HIGH[i] : LOW[i]; }
static double misreading(int i) { return signal(NOISES + i) * NOISE[i]; }

static void watch(const double *u)
{
    const double now = margin(world.x, u);
    if (!(now >= world.margin) && !isnan(world.margin)) {
        world.margin = now;
        world.worst_time = world.time;
    }
}

static void advance(const double *u, const double *w, double h)
{
    double k[4][N], y[N];
    EACH (stage, 4) {
        EACH (i, N) y[i] = world.x[i] + (stage == 0 ? 0 : (stage == 3 ? h : h / 2) * k[stage - 1][i]);
        rates(y, u, w, k[stage]);
    }
    EACH (i, N) world.x[i] += h / 6 * (k[0][i] + 2 * k[1][i] + 2 * k[2][i] + k[3][i]);
    world.time += h;
}

static void take_period(const double *u)
{
    double jumps[N], w[W];
    tolerances(world.x, jumps);
    watch(u);
    EACH (step, STEPS) {
        EACH (i, W) w[i] = disturbance(i);
        if (HAS_LOAD)
            w[0] = u[M];
        advance(u, w, PERIOD / STEPS);
        watch(u);
    }
    EACH (i, N) world.x[i] += signal(TOLERANCES + i) * jumps[i];
    watch(u);
}

/* The members of these structs are doubles, in the spec's order. */
bool Plant_step(void *user, const Plant_step_in *in, Plant_step_out *out)
{
    double u[M + 1], readings[N];
    memcpy(u, in, (M + HAS_LOAD) * sizeof *u);
    if (world.is_free)
        take_period(u);
    EACH (i, N) readings[i] = world.is_free ? world.x[i] + misreading(i) : point.readings[i];
    memcpy(out, readings, sizeof readings);
    return true;
}

bool Guard_propose(void *user, const Guard_propose_in *in, Guard_propose_out *out)
{
    if (!world.is_free && world.tick == DECISION) {
        EACH (i, N) world.x[i] = point.readings[i] - misreading(i);
        world.is_free = true;
    }
    memcpy(out, point.commands, sizeof point.commands);
    return world.tick <= last_proposal;
}

static void run_until(int end)
{
    for (; world.tick < end; world.tick++) {
        const double load = disturbance(0);
        memcpy(&world.inputs, &load, HAS_LOAD * sizeof load);
        Loop_tick(&world.loop, &world.inputs);
    }
}

static Point any_point(double scale)
{
    Point any;
    EACH (i, N) any.readings[i] = scale * uniform(-BOX[i], BOX[i]);
    EACH (i, M) any.commands[i] = clamp(uniform(-2, 2), -1, 1);
    return any;
}

static double any_moment(double about) { return drand48() < 0.4 ? INFINITY : about * pow(uniform(0, 1.1), 2); }

static Signal any_signal(double about)
{
    Signal any = {either(), {0}, PERIOD / STEPS + any_moment(about)};
    EACH (i, FLIPS) any.flips[i] = any_moment(about);
    return any;
}

static void start(bool is_free)
{
    world = (World){.is_free = is_free, .margin = INFINITY};
    Loop_init(&world.loop, NULL);
}

/* Fills the delay with proposals, and stops before the plant's last step ahead of the decision. */
static void warm_up(void)
{
    start(false);
    for (last_proposal = DECISION; world.tick < DECISION - PLANT_TICKS; run_until(world.tick + 1))
        point = any_point(0.05);
    before = world;
}

static bool accepts(Point proposal)
{
    world = before;
    point = proposal;
    run_until(DECISION + 1);
    return world.is_free && world.loop.vars.ctlr == CBSA_AC;
}

static bool find_edge(Point *inside)
{
    Point outside = any_point(3);
    *inside = any_point(1);
    for (double scale = 1; !accepts(*inside); scale *= 0.9) {
        if (scale < 1e-3)
            return false;
        *inside = any_point(scale);
    }
    for (int tries = 0; accepts(outside); tries++) {
        if (tries == 50)
            return false;
        outside = any_point(3);
    }
    EACH (halving, 40) {
        Point middle;
        EACH (i, N) middle.readings[i] = (inside->readings[i] + outside.readings[i]) / 2;
        EACH (i, M) middle.commands[i] = (inside->commands[i] + outside.commands[i]) / 2;
        *(accepts(middle) ? inside : &outside) = middle;
    }
    return true;
}

/* With no edge, from the initial values. */
static void play(const Point *edge, double seconds)
{
    if (!edge)
        start(true);
    else if (!accepts(*edge))
        abort();
    run_until(DECISION + (int)(seconds / PERIOD) * PLANT_TICKS);
}

/* Tries the steady attacks first, and then changes one signal at a time. Ends with a long run of the worst. */
static double least_margin(const Point *edge, int tries)
{
    Attack worst = attack;
    double least = INFINITY, when = SECONDS;
    EACH (try, tries) {
        const bool is_steady = try < tries / 8;
        attack = worst;
        EACH (i, is_steady ? SIGNALS : 0) attack.at[i] = (Signal){either(), {INFINITY, INFINITY, INFINITY}, 1};
        Signal *changed = &attack.at[lrand48() % SIGNALS];
        const double about = drand48() < 0.8 ? when + PERIOD : SECONDS;
        switch (is_steady ? -1 : lrand48() % 4) {
        case 0: changed->sign = -changed->sign; break;
        case 1: changed->flips[lrand48() % FLIPS] = any_moment(about); break;
        case 2: changed->flips[lrand48() % FLIPS] *= uniform(0.8, 1.25); break;
        case 3: *changed = any_signal(about); break;
        }
        play(edge, SECONDS);
        if (isnan(world.margin))
            return -INFINITY;
        if (world.margin <= least) {
            worst = attack;
            least = world.margin;
            when = world.worst_time;
        }
    }
    attack = worst;
    play(edge, 20 * SECONDS);
    return world.margin;
}

static void report(const char *from, double least)
{
    printf("%s %.9g at %g s, from", from, least, world.worst_time);
    EACH (i, N) printf(" %.17g", point.readings[i]);
    EACH (i, M) printf(" %.17g", point.commands[i]);
    printf("\n");
}

int main(void)
{
    srand48(SEED);
    EACH (i, SIGNALS) attack.at[i] = any_signal(SECONDS);
    EACH (run, 4) {
        point = any_point(0);
        last_proposal = run == 0 ? -1 : (int)uniform(0, SECONDS / PERIOD / 2) * PLANT_TICKS;
        report("start", least_margin(NULL, TRIES / 8));
    }
    EACH (i, EDGES) {
        Point edge;
        warm_up();
        if (find_edge(&edge))
            report("edge", least_margin(&edge, TRIES));
    }
    return 0;
}
'''


def between(rng, low, high):
    return round(rng.uniform(low, high), 3)


def push(rng):
    """Small or large, and about 0 or to one side."""
    size = rng.choice((0.01, 0.05, 0.15, 0.3))
    return rng.choice(((-size, size), (-size, size), (0, size), (-size, -size / 2)))


def feedback(rng, first=0):
    total = f'-{between(rng, 1, 4)} * s{first} - {between(rng, 1.5, 3.5)} * s{first + 1}'
    return rng.choice((f'clamp({total}, -1, 1)', f'clamp({total}, -1, 1)', f'clamp({total}, -0.7, 0.9)',
                       f'clamp(tanh({total}), -1, 1)'))


def walls(rng):
    more = (f'{between(rng, 0.8, 1.5)} - abs(x1)', '2 - x0 - 0.8 * x1', '2.5 - x0 * x0 - x1 * x1',
            '(x0 - 1) * (x0 - 1) + (x1 + 0.7) * (x1 + 0.7) - 0.04', '1.5 - x1 * u0')
    return [f'{between(rng, 1, 2)} - x0', f'x0 + {between(rng, 1, 2)}', *rng.sample(more, rng.randint(0, 2))]


def single(rng):
    own = rng.choice(('0.3 * x0', '-0.5 * x0', '0.2 * x0 * x0', '0.4 * sin(x0)', 'w0 * x0', '0.3 * (exp(x0) - 1)',
                      '0.1 * sqrt(x0 + 2) * x0', '(if u0 > 0.95 then 0.5 else 0.0)'))
    return Plant([f'{own} + u0 + w0'], [f'clamp(-{between(rng, 1, 4)} * s0, -1, 1)'], [push(rng)],
                 [f'{between(rng, 1, 1.8)} - abs(x0)'], [2])


def linear(rng):
    rates = [f'x1 + {rng.choice((0, 0, 0.3))} * w1',
             f'{between(rng, -4, 0.4)} * x0 - {between(rng, 0, 0.6)} * x1 + u0 + w0']
    if rng.random() < 0.7:
        return Plant(rates, [feedback(rng)], [push(rng), push(rng)], walls(rng), [2, 2])
    rates.append(f'{between(rng, -0.3, 0.3)} * x0 + u1 + 0.2 * u0 + w1')
    return Plant(rates, [feedback(rng), 'clamp(-2 * s2, -1, 1)'], [push(rng), push(rng)],
                 [*walls(rng), '1.5 - abs(x2 + 0.3 * x0)'], [2, 2, 2])


def stiff(rng):
    fastest = rng.choice((8, 60, 300, 1500))
    rates = ['x1', f'{between(rng, -2, 0.2)} * x0 + x2 + w0', f'{fastest} * (u0 + 0.3 * w1 - x2)']
    return Plant(rates, [feedback(rng)], [push(rng), push(rng)], [*walls(rng), '1.5 - abs(x2)'], [2, 2, 1.5], fastest)


def nonlinear(rng):
    force = rng.choice(('0.5 * sin(x0)', '-2 * sin(x0)', '-0.3 * x1 * abs(x1)', '-0.4 * x0 * x0 * x0',
                        '-0.3 * tanh(4 * x1)', '0.3 * (1 - x0 * x0) * x1 - x0', '0.2 * x0 * x1',
                        '-x0 / (1 + x0 * x0)', '-atan(x0) - clamp(x1, -0.2, 0.3)'))
    drive = rng.choice(('u0', 'u0 * (1 + w1)', 'u0 * cos(0.5 * x0)', 'u0 + 0.2 * u0 * u0', 'u0 + w1 * x1'))
    return Plant(['x1', f'{force} + {drive} + w0'], [feedback(rng)], [push(rng), push(rng)], walls(rng), [2, 2])


def drifting(rng):
    """The baseline only brakes, so x0 stays wherever it gets to, or a push takes it away from its wall."""
    brake = f'clamp(-{between(rng, 1, 4)} * s1, -1, 1)'
    if rng.random() < 0.5:
        return Plant(['x1 - w0', 'u0'], [brake], [(rng.choice((0, 0.1)), 0.3)], ['1.5 - x0', '2 - abs(x1)'], [2, 2])
    return Plant(['x1 * (1 + w0)', 'u0 * (1 + w1)'], [brake], [push(rng), push(rng)], walls(rng)[:2], [2, 2])


class Loop:
    """A plant, with its sensors, its timing, and how its guard is derived. `strength` scales all that upsets it."""

    def __init__(self, seed, strength=1):
        rng = random.Random(seed)
        self.seed, self.kind = seed, (single, linear, stiff, nonlinear, drifting)[seed % 5]
        plant = self.kind(rng)
        self.plant = plant._replace(disturbances=[[end * strength for end in ends] for ends in plant.disturbances])
        states = range(len(plant.rates))
        is_exact = self.kind is drifting or rng.random() < 0.5
        self.noises = [0 if is_exact else round(rng.choice((0, 0.005, 0.03)) * strength, 6) for _ in states]
        jump = f'{0.001 * strength:.6f}'
        choices = ('0', f'{jump} * abs(x1)') if self.kind is drifting else ('0', jump, f'3 * {jump} * abs(x0)')
        has_tolerances = rng.random() < 0.3
        self.tolerances = [rng.choice(choices) if has_tolerances else '0' for _ in states]
        self.milliseconds = rng.choice((25, 50, 100))
        self.guard_ticks, self.plant_ticks = rng.choice((*[(1, 1)] * 3, (2, 1), (3, 1), (4, 2), (1, 2), (2, 3)))
        self.milliseconds //= 1 if self.guard_ticks + self.plant_ticks < 4 else 2
        is_slow = self.guard_ticks % self.plant_ticks == 0
        self.delay = rng.choice((0, 0, 1, 2, 4)) if is_slow else 0
        self.parts = ['Guard', *['Wire'] * (self.delay > 0), 'Plant']
        if is_slow and rng.random() < 0.4:
            rng.shuffle(self.parts)
        self.has_load = rng.random() < 0.2
        self.options = rng.choice(([], [], [], [], ['--correct'], ['--rounding']))
        # The edge is then that of the rest region, whose bound a long look-ahead seldom leans on.
        self.looks_one_step = rng.random() < 0.3

    def features(self):
        has = {'noise': any(self.noises), 'within': set(self.tolerances) != {'0'}, 'a delay': self.delay,
               'a slow guard': self.guard_ticks > self.plant_ticks, 'a fast guard': self.guard_ticks < self.plant_ticks,
               'the plant first': self.parts.index('Plant') < self.parts.index('Guard'),
               'an input that is no command': self.has_load, 'one step': self.looks_one_step}
        return [*(name for name, value in has.items() if value), *self.options]

    def spec(self, admitted):
        """It admits only that share of each disturbance."""
        plant = self.plant
        readings = [f'{"s" if noise else "x"}{i}' for i, noise in enumerate(self.noises)]
        commands = [f'u{i}' for i in range(len(plant.laws))]
        applied = [name.replace('u', 'a') if self.delay else name for name in commands]
        ranges = [f'w{i}: real in [{low * admitted:.6f}, {high * admitted:.6f}];'
                  for i, (low, high) in enumerate(plant.disturbances)]

        def named(text):
            text = re.sub(r'\bs(\d)', lambda found: readings[int(found[1])], text)
            return re.sub(r'\bu(\d)', lambda found: applied[int(found[1])], text)

        lines = [f'tick {self.milliseconds} ms;', f'component Guard every {self.guard_ticks} {{',
                 f'input {", ".join(readings)}: real; output {", ".join(commands)}: real in [-1, 1];',
                 'output ctlr: controller; step { simplex ctlr {',
                 f'advanced {{ untrusted propose({", ".join(readings)}) -> ({", ".join(commands)}); }}',
                 'baseline {', *(f'{name} := {named(law)};' for name, law in zip(commands, plant.laws)), '} } } }']
        if self.delay:
            late = [(new, f'pre({old}, {self.delay})') for new, old in zip(applied, commands)]
            lines += [f'component Wire every {self.plant_ticks} {{',
                      f'input {", ".join(commands)}: real in [-1, 1]; output {", ".join(applied)}: real in [-1, 1];',
                      *(f'guarantee late_{new}: {new} == {old};' for new, old in late),
                      'step {', *(f'{new} := {old};' for new, old in late), '} }']
        lines += [f'extern component Plant every {self.plant_ticks} {{',
                  f'input {", ".join(applied)}: real in [-1, 1];',
                  f'{"input" if self.has_load else "disturbance"} {ranges[0]}',
                  *(f'disturbance {text}' for text in ranges[1:])]
        for i, noise in enumerate(self.noises):
            lines.append(f'ghost output x{i}: real; output s{i}: real; guarantee reads{i}: abs(s{i} - x{i}) <= {noise};'
                         if noise else f'output x{i}: real;')
        low, high = plant.disturbances[0]
        load = f'input {ranges[0][:-1]} = {(low + high) / 2 * admitted:.6f};' if self.has_load else ''
        return '\n'.join([
            *lines, 'ode motion {',
            *(f"x{i}' = {named(rate)}{'' if tolerance == '0' else ' within ' + tolerance};"
              for i, (rate, tolerance) in enumerate(zip(plant.rates, self.tolerances))),
            '} }', f'system Loop = {" || ".join(self.parts)} {{ {load}',
            *(f'guarantee safe{i} throughout: {named(margin)} >= 0;' for i, margin in enumerate(plant.margins)), '}\n'])

    def header(self):
        def in_c(text):
            return re.sub(r'\b([xuw])(\d)', r'\1[\2]', re.sub(r'if (.*) then (.*) else', r'\1 ? \2 :', text))

        def assigned(texts):
            return ' '.join(f'out[{i}] = {in_c(text)};' for i, text in enumerate(texts))

        plant, period = self.plant, self.milliseconds * self.plant_ticks / 1000
        numbers = {'N': len(plant.rates), 'M': len(plant.laws), 'W': len(plant.disturbances), 'SEED': self.seed,
                   'PERIOD': period, 'STEPS': max(12, math.ceil(2 * plant.fastest * period)), 'SECONDS': 8.0,
                   'PLANT_TICKS': self.plant_ticks, 'HAS_LOAD': int(self.has_load),
                   'DECISION': (self.delay + 2) * self.guard_ticks * self.plant_ticks}
        lows, highs = zip(*plant.disturbances)
        tables = {'LOW': lows, 'HIGH': highs, 'NOISE': self.noises, 'BOX': plant.box}
        least = ''.join(f'min({in_c(margin)}, ' for margin in plant.margins) + 'INFINITY' + ')' * len(plant.margins)
        return '\n'.join([
            *(f'#define {name} {value}' for name, value in numbers.items()),
            *(f'static const double {name}[] = {{{", ".join(map(str, values))}}};' for name, values in tables.items()),
            f'static void rates(const double *x, const double *u, const double *w, double *out) '
            f'{{ {assigned(plant.rates)} }}',
            f'static void tolerances(const double *x, double *out) {{ {assigned(self.tolerances)} }}',
            f'static double margin(const double *x, const double *u) {{ return isnan(x[0]) ? NAN : {least}; }}\n'])


def trial(seed, folder, tally, admitted=1):
    """A plant that gets no guard is tried again in calmer weather."""
    spec = folder / 'spec.cbsa'
    for loop in (Loop(seed), Loop(seed, 0.1)):
        spec.write_text(loop.spec(admitted))
        said = call(CBSA, 'derive', spec, 'Guard.ctlr', '--system', 'Loop', '--write', '-j1', *loop.options)
        if said.returncode not in (1, 3):
            break
    else:
        tally[f'{loop.kind.__name__}: no guard'] += 1
        return None
    if said.returncode == 0 and loop.looks_one_step:
        guard = folder / 'spec.Guard.ctlr.cbsa'
        guard.write_text(re.sub(r'\bsteps = \d+', 'steps = 1', guard.read_text()))
    (folder / 'plant.h').write_text(loop.header())
    (folder / 'attacker.c').write_text(ATTACKER)
    for command in ((CBSA, 'build', spec, '-o', folder, '-j1'),
                    ('gcc', '-O2', INCLUDE, folder / 'attacker.c', folder / 'Loop.c', *LINK,
                     '-o', folder / 'attacker'), (folder / 'attacker',)):
        said = call(*command) if said.returncode == 0 else said
    if said.returncode != 0:
        return f'seed {seed}: {said.args[:2]} ended with {said.returncode}: {said.stdout[-500:]}{said.stderr[-1000:]}'
    runs = [(float(line.split()[1]), line) for line in said.stdout.splitlines()]
    tally.update([f'{loop.kind.__name__}: attacked', *(f'with {feature}' for feature in loop.features())])
    tally.update(f'edges: {"tight" if margin < 0.01 else "loose"}' for margin, line in runs if line.startswith('edge'))
    # The integrator's own error is far below this.
    harms = [line for margin, line in runs if not margin > -1e-7]
    return f'seed {seed}: harm in {len(harms)} attacks; the first has the margin: {harms[0]}' if harms else None


if __name__ == '__main__':
    main(__doc__, trial)
