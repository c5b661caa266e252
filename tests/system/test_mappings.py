"""`cbsa run` on CSV as vehicles write it: times, units, mappings, several files, and the list of columns."""
import unittest

from log_writers import ulog_data, ulog_start, ulog_subscription
from replaying import Replaying

TIME = ['--time', 't']


class Times(Replaying):
    def timed(self, first, second):
        return f't,n\n{first},1\n{second},2\n'

    def test_forms_that_need_no_unit(self):
        for pair in [('2024-03-04T23:59:59.99Z', '2024-03-05T01:00:00.01+01:00'), ('0.01 sec', '30ms'),
                     ('2024-03-04 10:00:00', '2024-03-04 10:00:00.020'), ('1e-2 s', '30000 µs'),
                     ('2024/03/04/10:00:00.5', '2024/03/04/10:00:00.52'), ('10:00:00', '10:00:00.02'),
                     ('31/03/2024 23:59:59.99', '01/04/2024 00:00:00.01')]:
            self.assertEqual(self.ticks('input n: int;', self.timed(*pair), options=TIME), ['1', '1', '2'], pair)

    def test_what_would_be_a_guess(self):
        for pair, message in [(('04/03/2024 10:00:00', ''), 'could have its day or its month first'),
                              (('2024-03-04T10:00:00Z', '2024-03-04T10:00:01'), 'with no zone, and that of line 2'),
                              (('2023-02-29', ''), 'no day of the calendar'), (('1 s', '2'), 'has no unit')]:
            self.assertRegex(self.refusal('input n: int;', self.timed(*pair), options=TIME),
                             f':[23]:1: error: the time .*{message}')

    def test_the_unit_in_the_header_or_under_it(self):
        for head in ('t (ms),n', 't,n\nms,-', 't [ms],n\n,-', 't,n\n[ms],[1]', 'Flight 3\nt,n\n(ms),'):
            self.assertEqual(self.ticks('input n: int;', head + '\n0,1\n20,2\n', options=TIME), ['1', '1', '2'])
        self.ticks('input n: int;', 't,n\ns,\n0,1\n20,2\n', options=[*TIME, '--time-unit=ms'], warning="times in 's'")


class Units(Replaying):
    def test_a_row_of_units_is_no_tick(self):
        for units in ('m/s^2,°C', '[furlongs],', 'deg/s,-', 'hh:mm:ss,ft msl'):
            self.assertEqual(self.ticks('input x, y: real;', f'x,y\n{units}\n1,2\n'), ['1.0 2.0'])
        self.ticks('input x, y: real;', 'x,y\nm,furlongs\n1,2\n', warning="line 2 .* units, though it has 'furlongs'")

    def test_no_row_of_data_is_taken_for_one(self):
        gears = 'enum Gear { N, A } system S { input g: Gear; }'
        self.assertEqual(self.ticks(gears, 'g\nN\nA\n'), ['N', 'A'])
        self.assertEqual(self.ticks(gears, 't,g\n0 s,N\n1 ms,A\n', options=TIME),
                         ['N', 'A'])
        for rows, line in (('oops,bad\n1,2', 2), ('m,2\n1,2', 2), ('n/a,n/a', 2),
                           ('(3),(4)', 2), ('-,-', 2), ('1,2\nm,m', 3)):
            self.assertIn(f":{line}:1: error: 'x' needs a number", self.refusal('input x, y: real;', f'x,y\n{rows}\n'))


class Mappings(Replaying):
    PAIRS = 'record V { x, y: int; } system S { input v: V; input g: int[2]; }'
    MODES = 'enum Mode { Idle, Armed, Fault } system S { input m: Mode; }'

    def test_records_and_arrays_in_any_spelling(self):
        for header, maps in [('/linear/y,/linear/x,position1,position0', ['v=/linear', 'g=position']),
                             ('vel_y,vel_x,gyro[1] (deg/s),gyro[0] (deg/s)', ['v=vel', 'g=gyro']),
                             ('vY,vX,g_1,g_0', [])]:
            self.assertEqual(self.ticks(self.PAIRS, f'Title\n{header}\n2,1,4,3\n', maps=maps), ['1 2 3 4'])

    def test_a_spelling_is_never_a_guess(self):
        self.assertIn("columns 1 and 3 could both be 'v.x'", self.refusal(self.PAIRS, 'vx,vy,v_x,g0,g1\n'))
        self.assertIn("no column 'g[0]'", self.refusal(self.PAIRS, 'v.x,v.y,g1,g2\n'))
        self.assertIn("did you mean 'alt (ft)'", self.refusal('input alt: real;', 'alt (ft)\n1\n'))
        self.ticks('input g: real[1];', 'g[0] (deg)\n1\n', warning=r"read from 'g\[0\] \(deg\)' as it is")
        self.assertEqual(self.ticks('input n: int; ghost input g: int[1];', 'n,g0\n1,2\n'), ['1'])

    def test_columns_by_position(self):
        log = 'Title\nv,w,v\n1,2,3\n'
        self.assertEqual(self.ticks('input a, b, c: int;', log, maps=['a=v#2', 'b=v#1 * 10', 'c=#2']), ['3 10 2'])
        self.assertIn("--map can pick one, as '#3'", self.refusal('input v: int;', log))
        self.assertIn("no column 'v#3'", self.refusal('input a: int;', log, maps=['a=v#3']))
        self.ticks('input a: int;', '1,2\n3,4\n', maps=['a=#2'], warning='taken for its header')

    def test_scale_and_offset(self):
        maps = ['r[0]=ft * 0.3048 + 12', 'r[1]=(f - 32) * 5 / 9', 'r[2]=ft*-2-1', 'n=ft * 0.1', 'g=gyro * pi / 180']
        self.assertEqual(self.ticks('input r: real[3]; input n: int; input g: real[2];',
                                    'ft,f,gyro0,gyro1\n30,212,180,nan\n', maps=maps),
                         [f'{30 * 0.3048 + 12} 100.0 -61.0 3 3.141592653589793 nan'])

    def test_a_column_that_looks_like_a_sum_is_read_as_it_is(self):
        self.assertEqual(self.ticks('input x, y: real;', 'a,a * 2,b {0: 1}\n1,5,0\n', maps=['x=a * 2', 'y=b {0: 1}']),
                         ['5.0 0.0'])

    def test_enums_logged_as_numbers(self):
        self.assertEqual(self.ticks(self.MODES, 's\n4\n0.0\n-1\nLOST\n9\n',
                                    maps=['m=s {0: Idle, 4: Armed, -1: Idle, LOST: Armed, else: Fault}']),
                         ['Armed', 'Idle', 'Idle', 'Armed', 'Fault'])
        self.assertEqual(self.ticks('input on: bool;', 's\n1\n2\n', maps=['on=s {1: false, 2: true}']),
                         ['false', 'true'])

    def test_slips(self):
        for spec, text, message in [
                (self.MODES, 'm=s', "not '7'; --map can say what each number means"),
                (self.MODES, 'm=s {0: Idle}', "2:1: error: 's' needs a value that its mapping lists, not '7'"),
                (self.MODES, 'm=s {7: Idle, 8: Idel}', "'Idel' is not Idle, Armed or Fault"),
                (self.MODES, 'm=s {7: Idle, 7.0: Armed}', 'two meanings'), (self.MODES, 'm=s * 2', 'only a number'),
                ('input m: int;', 'm=s / 2', 'scales to a whole'), ('input m: real;', 'm=s / 0', 'a conversion is'),
                *(('input m: real;', f'm={text}', 'a conversion is') for text in ('s - 32 * 5', '-s', 's/2', 's+1.5'))]:
            self.assertIn(message, self.refusal(spec, 's\n7\n', maps=[text]))

    def test_a_file_of_mappings(self):
        text = '# The rover\n\nx = Höhe (ft) * 2  # metres\r\n  n = #2 // the second\n'
        log = 'Höhe (ft),b,c\n1,2,3\n'
        for encoding in ('utf-8-sig', 'utf-16', 'latin-1'):
            options = ['--map-file', self.write('s.map', text.encode(encoding))]
            self.assertEqual(self.ticks('input x, n: int;', log, options=options), ['2 2'])
        self.assertEqual(self.ticks('input x, n: int;', log, options=options, maps=['n=c']), ['2 3'])
        for more, message in [('n = c', "s.map:5: error: a mapping gives 'n' two"), ('nn = c', "no variable 'nn'"),
                              ('n c', 's.map:5: error: a mapping takes VARIABLE=COLUMN')]:
            self.write('s.map', text + more)
            self.assertIn(message, self.refusal('input x, n: int;', log, options=options))
        self.write('s.map', 'x = b\nn = d')
        self.assertRegex(self.refusal('input x, n: int;', log, options=options), "no column 'd', which .*s.map:2 names")


class Merging(Replaying):
    US = ['--time', 'timestamp', '--time-unit', 'us']

    def topics(self):
        return [self.write('log_7_imu_0.csv', 'timestamp,x\n0,1\n5000,2\n25000,3\n'),
                self.write('log_7_imu_1.csv', 'timestamp,x\n5000,7\n15000,8\n'),
                self.write('gps.csv', 'timestamp;fix\n1000;3\n35000;4\n')]

    def test_a_file_for_each_topic(self):
        for maps in (['a=imu.x', 'b=imu.1.x'], ['a=log_7_imu_0.x', 'b=log_7_imu_1.csv:x']):
            self.assertEqual(self.ticks('input a, b, fix: int;', *self.topics(), maps=maps, options=self.US),
                             ['2 7 3', '2 8 3', '3 8 3', '3 8 4'])

    def test_a_file_that_is_not_read_adds_no_ticks(self):
        self.assertEqual(self.ticks('input a: int;', *self.topics(), maps=['a=imu.1.x'], options=self.US,
                                    warning="no column of '.*imu_0.csv' is read, nor of '.*gps.csv'"), ['7', '8'])
        self.ticks('input fix: int;', *self.topics(), 'timestamp,y\n', options=self.US,
                   warning=r"\A.*no column of '.*imu_0.csv' is read, nor of 2 other traces\n\Z")

    def test_each_file_has_its_own_clock_column_and_a_ulog_joins_in(self):
        ulog = ulog_start('a:uint64_t timestamp;int32_t n;') + ulog_subscription(0, 'a') + ulog_data(0, 'Qi', 10000, 5)
        self.assertEqual(self.ticks('input p, q, n: int;', 't,p\n0.01,1\n0.03,2\n', 'ms,q\n10,3\n20,4\n', ulog,
                                    maps=['n=a.n'], options=[*TIME, '--time-unit=s', '--time=ms', '--time-unit=ms']),
                         ['1 3 5', '1 4 5', '2 4 5'])

    def test_warnings_name_the_file(self):
        ms = [*TIME, '--time-unit=ms']
        self.ticks('input p, q: int;', 't,p\n0,1\n10,2\n', 't,q\n9e9,3\n', options=ms, warning="'p' .* same clock")
        self.ticks('input p, q: int; assume a: q < 9;', 't,p\n0,1\n10,2\n', 't,q\n0,3\n4,9\n6,3\n', options=ms,
                   warning="S.a would be broken by 1 row that no tick reads; the first is line 3 of '.*log1'")

    def test_slips(self):
        files = self.topics()
        self.assertRegex(self.refusal('input x: int;', *files, options=self.US), "could be '.*imu_0.csv:x' or")
        self.assertIn('merged by time', self.refusal('input fix: int;', *files))
        self.assertIn('twice', self.refusal('input x: int;', files[0], files[0], options=self.US))
        self.assertIn("did you mean 'gps.fix'", self.refusal('input a: int;', *files, maps=['a=gps.fit'],
                                                             options=self.US))
        self.assertIn("log1:1:1: error: the trace has no column 'timestamp'",
                      self.refusal('input x: int;', files[0], 't,y\n', options=self.US))


class Listing(Replaying):
    def test_types_rates_and_units(self):
        log = ('Flight 7\nrate,100\n\nt,alt (ft),n,n,on,"=a,b"\ns,,-,rpm,,\n'
               '0,1,1,,true,x\n0.5,1.5,2,0,FALSE,2\n1,2,3,,true,\n1.5,nan,4,1,true,\n')
        self.assertEqual(self.columns(log, options=TIME),
                         ['column,type,rows,rate_hz,unit', 't,time,4,2,s', 'alt (ft),real,4,2,ft', 'n#1,int,4,2,',
                          'n#2,int,2,1,rpm', 'on,bool,4,2,', '"\'=a,b",text,2,2,'])

    def test_a_table_of_words_loses_no_row(self):
        self.assertEqual(self.columns('gear\nN\nD\n')[1:], ['gear,text,2,,'])

    def test_several_files_are_named(self):
        self.assertEqual([line.split(',')[-1] for line in self.columns('a\n1\n', 'b\n1\n')],
                         ['log', str(self.folder / 'log0'), str(self.folder / 'log1')])


if __name__ == '__main__':
    unittest.main()
