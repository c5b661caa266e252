"""Generated systems of any size, each component with its own constants and contract."""


def stage(i, sources, faulty):
    """Clamps a blend of its inputs; `faulty` is 'code' or 'contract' to plant that kind of fault."""
    limit = 100 + i % 7
    inputs = ''.join(f'input x{s}: real; assume in{s}: abs(x{s}) <= {50 if faulty == "contract" else 110 + i % 5};\n' for s in sources)
    return f'''component C{i} every {1 + i % 2} {{
{inputs}output x{i}: real; output c{i}: controller; state calls: int;
guarantee bounded every 1: abs(x{i}) <= {limit};
guarantee parked: c{i} == BC implies x{i} == 0;
step {{
  calls := calls + 1;
  simplex c{i} {{
    switch when {' + '.join(f'x{s}' for s in sources)} > {90 + i / 1000};
    advanced {{ untrusted steer(x{sources[0]}) -> (x{i}); require abs(x{i}) <= {limit + (faulty == "code")}; }}
    baseline {{ x{i} := 0; }}
  }}
}} }}
'''


def network(shape, count, fault=None):
    """Parts 1 to `count`; the one in the middle has the fault."""
    def sources(i):
        if shape == 'tree':
            return [s for s in (2 * i, 2 * i + 1) if s <= count] or [0]
        return [count if shape == 'ring' and i == 1 else i - 1]
    order = range(count, 0, -1) if shape == 'tree' else range(1, count + 1)
    stages = ''.join(stage(i, sources(i), fault if i == count // 2 else None) for i in order)
    return f'''tick 1 ms;
{stages}system Net = {' || '.join(f'C{i}' for i in order)} {{
input x0: real in [-100, 100];
guarantee last: abs(x{order[-1]}) <= 110;
}}
'''


def tanks(count, flat):
    """Tanks in series, each filled through a Simplex valve from the one before it: as parts, or as one component."""
    def variables(i):
        return f'output level{i}, flow{i}: real; output c{i}: controller;\n'

    def step(i):
        return f'''simplex c{i} {{
  switch when level{i} > 80 or level{i - 1} < 1;
  advanced {{ untrusted open{i}(level{i}) -> (flow{i}); require 0 <= flow{i} and flow{i} <= min(10, level{i - 1}); }}
  baseline {{ flow{i} := 0; }}
}}
level{i} := 0.9 * level{i} + flow{i};
'''

    def safe(i):
        return f'0 <= level{i} and level{i} <= 90'
    parts = range(1, count + 1)
    goal = f"guarantee safe: {' and '.join(map(safe, parts))};"
    if flat:
        return (f"tick 1 ms;\ncomponent All every 1 {{ input level0: real in [0, 90];\n{''.join(map(variables, parts))}{goal}\n"
                f"step {{\n{''.join(map(step, parts))}}} }}\n")
    return 'tick 1 ms;\n' + ''.join(
        f'component T{i} every 1 {{ input level{i - 1}: real; {variables(i)}assume fed: {safe(i - 1)}; guarantee safe: {safe(i)};\n'
        f'step {{\n{step(i)}}} }}\n' for i in parts
    ) + f"system All = {' || '.join(f'T{i}' for i in parts)} {{ input level0: real in [0, 90]; {goal} }}\n"


COPRIME = '''tick 1 ms;
''' + ''.join(f'''component Every{p} every {p} {{ output n{p}: int; guarantee up: n{p} == pre(n{p}) + 1; step {{ n{p} := n{p} + 1; }} }}
''' for p in (7, 11, 13, 1000)) + '''component Reader every 11 {
    input n7: int;
    output seen: int;
    assume paced: n7 - pre(n7) >= 1 and n7 - pre(n7) <= 2;
    guarantee same: seen == n7;
    step { seen := n7; }
}
system Coprime = Every7 || Every11 || Every13 || Every1000 || Reader {
    guarantee fresh: n7 - seen <= 2;
    guarantee counting: n13 >= 1 and n1000 >= 1;
}
'''
