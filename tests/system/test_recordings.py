"""`cbsa run` on ULog files, MCAP files and SQLite bags."""
import os
import random
import sqlite3
import struct
import subprocess
import unittest

import log_writers as logs
from log_writers import cdr, mcap, ulog_data, ulog_message, ulog_start, ulog_subscription
from replaying import Replaying, built_with, needs, within
from support import CBSA, unsanitized_only

MS = 10**6
SIMPLE = 'a:uint64_t timestamp;int32_t n;'


def counts(*times):
    return b''.join(ulog_data(0, 'Qi', 1000 * time, time) for time in times)


class Ulog(Replaying):
    START = ulog_start(SIMPLE) + ulog_subscription(0, 'a')

    def n(self, log, **more):
        return self.ticks('input n: int;', log, maps=['n=a.n'], **more)

    def test_every_scalar(self):
        types = 'int8_t uint8_t int16_t uint16_t int32_t uint32_t int64_t uint64_t float double bool'.split()
        values = [-128, 255, -32768, 65535, -2**31, 2**32 - 1, -2**63, 2**63 - 1, 0.1, -1e300, True]
        log = (ulog_start('t:' + ''.join(f'{name} f{i};' for i, name in enumerate(types)) + 'uint64_t timestamp;') +
               ulog_subscription(3, 't') + ulog_data(3, 'bBhHiIqQfd?Q', *values, 5))
        self.assertEqual(self.ticks('input w: int[8]; input x, y: real; input on: bool;', log,
                                    maps=['w=t.f', 'x=t.f8', 'y=t.f9', 'on=t.f10']),
                         [' '.join(map(str, values[:8])) + ' 0.10000000149011612 -1e+300 true'])

    def test_nested_types_padding_texts_and_instances(self):
        log = ulog_start('esc:uint64_t timestamp;motor[2] m;char[6] mode;uint8_t[2] _padding0;',
                         'motor:int16_t rpm;uint8_t[2] _padding0;float[2] amps;')
        log += ulog_subscription(0, 'esc') + ulog_data(0, 'Qhxxffhxxff6s', 0, 1, 2, 3, 4, 5, 6, b'Idle')
        log += ulog_message('Z', 'of a later version') + ulog_subscription(1, 'esc', 1)
        log += ulog_data(1, 'Qhxxffhxxff6sxx', 0, 7, 8, 9, 10, 11, 12, b'Active')
        spec = ('enum Mode { Idle, Active } record M { rpm: int; amps: real[2]; }'
                'system S { input m: M[2]; input rpm: int; input a, b: Mode; }')
        self.assertEqual(self.ticks(spec, log, maps=['m=esc.m', 'rpm=esc.1.m[1].rpm', 'a=esc.0.mode', 'b=esc.1.mode']),
                         ['1 2.0 3.0 4 5.0 6.0 10 Idle Active'])
        self.assertEqual([line.split(',')[0] for line in self.columns(log) if line.startswith('esc.1')],
                         ['esc.1.timestamp', *(f'esc.1.m[{i}].{name}' for i in (0, 1)
                                               for name in ('rpm', 'amps[0]', 'amps[1]')), 'esc.1.mode'])

    def test_topics_out_of_step_against_a_search(self):
        chance = random.Random(1)
        times = [sorted(chance.sample(range(100 * i, 2000), 60)) for i in range(3)] + [[0, 9000]]
        order = [i for i, series in enumerate(times) for _ in series]
        chance.shuffle(order)
        left = [iter(series) for series in times]
        log = ulog_start(SIMPLE) + b''.join(ulog_subscription(i, 'a', i) for i in range(4))
        log += b''.join(ulog_data(i, 'Qi', 1000 * (time := next(left[i])), time) for i in order)
        read = times[:3]
        expected = [' '.join(str(max(time for time in series if time <= now)) for series in read)
                    for now in range(max(s[0] for s in read), max(s[-1] for s in read) + 1, 10)]
        self.assertEqual(self.ticks('input p, q, r: int;', log, maps=['p=a.n', 'q=a.1.n', 'r=a.2.n'],
                                    warning=r"tick 0 is at 0.2\d* s .* 'a.2.n' has no value before"), expected)

    def test_a_cut_anywhere_in_a_message_and_a_blank_end(self):
        whole = self.START + counts(0, 10, 20)
        for log in (whole[:-1], whole[:-13], whole[:-16], whole[:-17] + bytes(999), whole[:-17] + b'\xff' * 999,
                    whole[:-17] + ulog_message('L', bytes(9) + b'landing')[:-2]):
            self.assertEqual(self.n(log, warning=f'cut short.* byte {len(whole) - 17} of'), ['0', '10'])

    def test_appended_data(self):
        first, second = ulog_subscription(0, 'a') + counts(0, 10, 99)[:-5], counts(20)
        end = len(ulog_start(SIMPLE) + first)
        log = ulog_start(SIMPLE, appended=[end, end + len(second)]) + first + second + counts(30)
        self.assertEqual(self.n(log), ['0', '10', '20', '30'])

    def test_dropouts_and_times_that_go_back(self):
        self.assertEqual(self.n(self.START + counts(0) + ulog_message('O', b'\x19\0') + counts(30),
                                warning='lost data 1 time, for 25 ms'), ['0', '0', '0', '30'])
        self.assertEqual(self.n(self.START + counts(0, 20, 10), warning='goes back in 1 message'), ['0', '10', '20'])

    def test_a_short_timestamp_wraps(self):
        for kind, letter, stamps in (('uint16_t', 'H', (60000, 4464)), ('uint8_t', 'B', (250, 4))):
            log = ulog_start(f'a:int32_t n;{kind} timestamp;') + ulog_subscription(0, 'a')
            self.assertEqual(self.n(log + b''.join(ulog_data(0, 'i' + letter, *pair) for pair in enumerate(stamps))),
                             ['0', '1'])

    def test_from_a_pipe(self):
        result = subprocess.run([CBSA, 'run', self.spec('tick 10 ms; system S { input n: int; }'), '--trace', '-',
                                 '--map', 'n=a.n'], input=self.START + counts(0, 10), capture_output=True, check=True)
        self.assertEqual(result.stdout, b'tick,n,violations\n0,0,\n1,10,\n')

    def test_damage_is_located(self):
        rest, at = counts(*range(10, 400, 10)), f'byte {len(self.START)}: error: the ULog is damaged'
        for log, message in [
                (self.START + b'\xff\xff' + counts(0)[2:] + rest, f"{at}: a message of 'a' claims 65533 bytes"),
                (self.START + ulog_data(9, 'Qi', 0, 0), f'{at}: this data belongs to no topic'),
                (self.START + b'\x1b\0L' + bytes(9) + b'x' + rest, f'{at}: a message claims 27 bytes'),
                (self.START + b'\0\x70P\x07float p' + bytes(4) + rest, f'{at}: a message claims 28672 bytes'),
                (self.START + bytes(40) + rest, f'{at}: no message starts here'),
                (ulog_start(SIMPLE, incompatible=4), 'needs features that cbsa lacks'),
                (ulog_start(SIMPLE, appended=[900, 800]), 'out of order'), (self.START[:12], 'ends within its header'),
                (self.START, "'a.n' is in no message"), (self.START + counts(0, 10**8), 'a gap has at most'),
                (self.START + ulog_data(0, 'Qi', 2**63, 0), '292 years')]:
            self.assertIn(message, self.refusal('input n: int;', log, maps=['n=a.n']))

    def test_formats_that_cannot_be_read(self):
        doubling = [f't{i}:t{i + 1} p;t{i + 1} q;' for i in range(25)] + ['t25:bool b;', 'a:t0 n;']
        for formats, message in [(['a:a n;'], 'contains itself'), (['a:b n;'], "'b' has no definition"),
                                 (['a:float[x] n;'], 'is no field'), (['a:int32_t n;'], 'no timestamp'),
                                 (doubling, 'more than 65536 columns')]:
            self.assertRegex(self.refusal('input n: int;', ulog_start(*formats) + ulog_subscription(0, 'a'),
                                          maps=['n=a.n']), f"the topic 'a' cannot be read: .*{message}")

    def test_a_value_that_its_variable_cannot_hold(self):
        log = ulog_start('a:uint64_t timestamp;float x;uint64_t big;') + ulog_subscription(0, 'a')
        log += ulog_data(0, 'QfQ', 1500000, 0.5, 2**64 - 1)
        self.assertIn("at 1.5 s: error: 'a.x' needs a whole", self.refusal('input n: int;', log, maps=['n=a.x']))
        self.assertIn("not '18446744073709551615'", self.refusal('input n: int;', log, maps=['n=a.big']))

    def test_near_names(self):
        log = ulog_start('imu:uint64_t timestamp;float[2] gyro_rad;') + ulog_subscription(0, 'imu')
        for name, near in [('imu.gyro_rat[1]', "'imu.gyro_rad[1]' or 'imu.gyro_rad[0]'?"),
                           ('gyro_rad[0]', "did you mean 'imu.gyro_rad[0]'"), ('speed', '--columns lists')]:
            self.assertIn(near, self.refusal('input x: real;', log, maps=[f'x={name}']))

    @unsanitized_only
    def test_a_log_larger_than_the_memory_allowed(self):
        tail = struct.pack('<64d', *range(64))
        log = ulog_start('a:uint64_t timestamp;double[64] v;') + ulog_subscription(0, 'a')
        log += b''.join(ulog_data(0, 'Q512s', 10000 * i, tail) for i in range(100000))
        result = self.replay('input v: real[64]; assume a: v[63] < 63;', log, maps=['v=a.v'], options=['--summary'],
                             status=1, preexec_fn=within(24))
        self.assertIn('S.a,100000,0', result.stdout)


class Ros(Replaying):
    STATE = [('/state', 'rover/msg/State', logs.STATE_MSG)]
    MESSAGES = [(1, 10 * MS * i, logs.state(i, '<>'[i % 2])) for i in (0, 2, 1, 3)]
    SPEC = '''tick 10 ms; enum Mode { Idle, Drive } record W { ticks: int; slip: real[2]; }
        system S { input sec, trim, count: int; input armed: bool; input wheels: W[2]; input spare: W;
                   input far: real; input mode: Mode; }'''
    MAPS = ['sec=/state.header.stamp.sec', 'trim=state.trim', 'count=/state/count', 'armed=/state.armed',
            'wheels=/state.wheels', 'spare=/state.spares[0]', 'far=/state/ranges/2', 'mode=/state.mode']
    EXPECTED = [f'{i} {-i} {2**62 + i} {("false", "true")[i % 2]} ' +
                ''.join(f'{-n} {n}.25 {n}.5 ' for n in (i, i + 10, i + 20)) + f'{i}.25 {("Idle", "Drive")[i % 2]}'
                for i in range(4)]
    NUMBER = [('/n', 'std_msgs/msg/Int32', 'int32 data')]

    def check_state(self, log, **more):
        self.assertEqual(self.ticks(self.SPEC, log, maps=self.MAPS, **more), self.EXPECTED)

    def refusal_of_n(self, log):
        return self.refusal('input n: int;', log, maps=['n=/n.data'])

    def numbers(self, *times):
        return [(1, time * MS, cdr(('i', time))) for time in times]


class Mcap(Ros):
    def test_each_kind_of_chunk(self):
        for method in (None, '', 'zstd', 'lz4'):
            log = mcap(self.STATE, self.MESSAGES, method if built_with(method) else '')
            self.check_state(log)

    def test_a_build_without_a_library_says_so(self):
        lacking = [name for name in ('zstd', 'lz4', 'SQLite') if not built_with(name)]
        if not lacking:
            self.skipTest('this build has them all')
        for name in lacking:
            chunk = logs.mcap_record(6, bytes(28), name, bytes(8))
            log = b'SQLite format 3\0' if name == 'SQLite' else logs.MCAP_START + chunk + logs.MCAP_END
            self.assertRegex(self.refusal_of_n(log), f'built without.* install lib{name.lower()}')

    def test_a_package_with_a_header_of_its_own(self):
        own = f'Header header\nint32 data\n{logs.SEPARATOR}\nMSG: p/Header\nint32[4] words'
        log = mcap([('/n', 'p/msg/N', own)], [(1, 0, cdr(('i', 1, 2, 0, 4, 5)))])
        self.assertEqual(self.ticks('input n, w: int;', log, maps=['n=/n.data', 'w=/n.header.words[3]']), ['5 4'])

    def test_idl(self):
        self.check_state(mcap([('/state', 'rover/msg/State', logs.STATE_IDL, 'ros2idl')], self.MESSAGES))

    @needs('zstd')
    def test_messages_that_are_compressed_one_by_one(self):
        self.check_state(mcap(self.STATE, [(1, time, logs.compressed('zstd', m)) for _, time, m in self.MESSAGES]))

    def test_a_sequence_that_is_sometimes_too_short(self):
        log = mcap(self.STATE, [(1, 10 * MS * i, logs.state(i, ranges=n)) for i, n in enumerate((2, 0, 3))])
        self.assertEqual(self.ticks('input x: real; input n: int;', log, maps=['x=/state.ranges[1]', 'n=/state.trim'],
                                    warning='1 of the messages .* too short'), ['0.125 0', '0.125 -1', '2.125 -2'])

    def test_a_topic_that_cannot_be_read_spoils_no_other(self):
        log = mcap([*self.NUMBER, ('/cam', 'Image', 'x', 'protobuf', 'protobuf')], [*self.numbers(0), (2, 0, b'?')])
        self.assertEqual(self.ticks('input n: int;', log, maps=['n=/n.data']), ['0'])
        self.assertIn("in 'protobuf'", self.refusal('input n: int;', log, maps=['n=/cam.width']))
        self.assertEqual(self.columns(log)[1:], ['/n.data,int32,1,,', '/cam,unreadable,1,,'])

    def test_columns(self):
        listed = self.columns(mcap(self.STATE, self.MESSAGES))
        self.assertEqual(len(listed), 18)
        for line in ('/state.header.frame_id,string', '/state.wheels[1].slip[0],float32', '/state.ranges[],float64'):
            self.assertIn(line + ',4,100,', listed)

    def test_a_split_bag_is_read_from_its_folder(self):
        for i, times in enumerate(((0, 10), (20, 30))):
            self.write(f'bag/bag_{9 + i}.mcap', mcap(self.NUMBER, self.numbers(*times)))
        self.write('bag/metadata.yaml', '')
        self.assertEqual(self.ticks('input n: int;', self.folder / 'bag', maps=['n=/n.data']), ['0', '10', '20', '30'])
        self.assertEqual(self.columns(self.folder / 'bag')[1].split(',')[:4], ['/n.data', 'int32', '4', '100'])
        self.assertIn('no ROS 2 bag', self.refusal_of_n(self.write('other/notes', '').parent))

    def test_two_vehicles_are_told_apart(self):
        both = [self.write(name, mcap(self.NUMBER, [(1, 0, cdr(('i', n))), (1, 10 * MS, cdr(('i', n)))]))
                for name, n in (('red.mcap', 1), ('blue.mcap', 2))]
        self.assertEqual(self.ticks('input p, q: int;', *both, maps=['p=red:/n.data', 'q=blue.mcap:/n.data']),
                         ['1 2', '1 2'])
        self.assertIn('at the same time', self.replay('input n: int;', *both, maps=['n=/n.data']).stderr)

    def test_a_file_that_lost_its_end(self):
        log = mcap(self.NUMBER, self.numbers(0, 10, 20), '')[:-len(logs.MCAP_END)]
        for cut, expected in ((log, ['0', '10', '20']), (log[:-3], ['0', '10']), (log + bytes(99), ['0', '10', '20'])):
            self.assertEqual(self.ticks('input n: int;', cut, maps=['n=/n.data'], warning='cut short'), expected)

    def test_damage_is_located(self):
        records = logs.mcap_topic(1, *self.NUMBER[0]) + logs.mcap_message(*self.numbers(0)[0])
        chunk = logs.mcap_chunk('', records)
        cases = [(b'\x05' + struct.pack('<Q', 2**62) + records, 'runs past the end'),
                 (chunk[:-1] + b'\1', 'checksum is wrong'), (logs.mcap_chunk('', records[:-1]), 'do not add up'),
                 (logs.mcap_record(3, b'\1\0\xff\xff\xff\xff'), 'runs past its end'),
                 (logs.mcap_message(7, 0, b''), 'belongs to no channel'),
                 (logs.mcap_record(6, bytes(28), 'bz2', bytes(8)), 'neither zstd nor lz4')]
        for method in filter(built_with, ('zstd', 'lz4')):
            cases += [(logs.mcap_chunk(method, records, size=2**40), 'more than 64 MiB'),
                      (logs.mcap_chunk(method, bytes(1 << 20), size=100), 'does not unpack to the size')]
        for body, message in cases:
            self.assertRegex(self.refusal_of_n(logs.MCAP_START + body + logs.MCAP_END),
                             f'byte {len(logs.MCAP_START)}: error: .*{message}')

    def test_messages_that_do_not_fit_their_definition(self):
        for definition, data, message in [('int32 data\nstring[] s', cdr(('i', 1), ('I', 2**32 - 1)), 'ends too soon'),
                                          ('int32 data', cdr(('h', 1)), 'ends too soon'),
                                          ('int32 data', b'\0\x07\0\0\1\0\0\0', 'not in plain CDR'),
                                          ('int32 data\nwstring s', b'', 'wstring'),
                                          ('N data', b'', 'contains itself')]:
            self.assertIn(message, self.refusal_of_n(mcap([('/n', 'p/msg/N', definition)], [(1, 0, data)])))
        self.ticks('input n: int;', mcap(self.NUMBER, [(1, 0, cdr(('i', 1, 2, 3)))]), maps=['n=/n.data'],
                   warning='8 bytes longer than their definition')

    @unsanitized_only
    def test_a_message_of_too_many_fields(self):
        nest = 'int32 data\nA0[] rest' + ''.join(f'\nMSG: p/A{i}\nA{i + 1} a' for i in range(20)) + '\nMSG: p/A20'
        log = mcap([('/n', 'p/msg/N', nest)], [(1, 0, cdr(('I', 0, 10**6)) + bytes(10**6))])
        self.assertIn('more than 16 million fields', self.refusal_of_n(log))

    def test_other_binary_files_are_named(self):
        for start, message in ((b'#ROSBAG V2.0\n', 'ROS 1'), (b'\x28\xb5\x2f\xfd\0', 'zstd -d'), (b'\x1f\x8b', 'gzip')):
            self.assertIn(message, self.refusal_of_n(start))


@needs('sqlite')
class Bags(Ros):
    def bag(self, topics, messages, **more):
        return logs.write_bag(self.folder / 'a ?#%b.db3', topics, messages, **more)

    def altered(self, script):
        path = self.bag(self.NUMBER, self.numbers(0))
        database = sqlite3.connect(path)
        database.executescript(script)
        database.close()
        return path

    def test_with_definitions(self):
        self.check_state(self.bag(self.STATE, self.MESSAGES))

    def test_without_definitions(self):
        bag = self.bag(self.STATE, self.MESSAGES, definitions=False)
        self.assertIn("does not define 'rover/State'; give --msg-path", self.refusal(self.SPEC, bag, maps=self.MAPS))
        for name, text in zip(('State', 'Wheel', 'Nothing'), logs.STATE_MSG.split(logs.SEPARATOR)):
            self.write(f'ros/share/rover/msg/{name}.msg', text.split('\n', 2)[2])
        self.check_state(bag, options=['--msg-path', self.folder / 'ros/share'])
        self.check_state(bag, env={**os.environ, 'AMENT_PREFIX_PATH': f'{self.folder}/none:{self.folder}/ros'})

    def test_a_standard_type_needs_no_definition(self):
        data = cdr(('i', 0), ('I', 0), 'odom', 'base', ('d', *range(7 + 36 + 6 + 36)))
        bag = self.bag([('/odom', 'nav_msgs/msg/Odometry', '')], [(1, 0, data)], definitions=False)
        self.assertEqual(self.ticks('record V { x, y, z: real; } system S { input v: V; }', bag,
                                    maps=['v=/odom.twist.twist.angular']), ['46.0 47.0 48.0'])

    def test_a_write_ahead_log_is_read_and_none_is_made(self):
        bag = self.altered('PRAGMA journal_mode = WAL')
        self.assertEqual(self.ticks('input n: int;', bag, maps=['n=/n.data']), ['0'])
        self.assertEqual(sorted(os.listdir(self.folder)), [bag.name, 'spec.cbsa'])
        recorder = sqlite3.connect(bag)
        self.addCleanup(recorder.close)
        recorder.execute('INSERT INTO messages VALUES (NULL, ?, ?, ?)', self.numbers(10)[0])
        recorder.commit()
        self.assertEqual(self.ticks('input n: int;', bag, maps=['n=/n.data']), ['0', '10'])

    def test_damage(self):
        endless = 'WITH RECURSIVE r(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM r) SELECT id rowid, 1 topic_id, ' \
                  '0 timestamp, 0 data FROM r'
        for script, message in [('DROP TABLE topics', 'not a rosbag2 bag'),
                                (f'DROP TABLE messages; CREATE VIEW messages AS {endless}', 'not a rosbag2 bag'),
                                ('ALTER TABLE messages ADD COLUMN more AS (1)', 'computed columns'),
                                ("UPDATE messages SET timestamp = 'noon'", 'message 1: error: the bag is damaged')]:
            self.assertIn(message, self.refusal_of_n(self.altered(script)))
        whole = self.bag(self.NUMBER, self.numbers(*range(200))).read_bytes()
        for lost in (1, 4, 511, 512, len(whole) // 2):
            self.assertIn('damaged or cut short', self.refusal_of_n(whole[:-lost]))


if __name__ == '__main__':
    unittest.main()
