"""Writes ULog files, MCAP files and rosbag2 databases, for tests, fuzzing and benchmarks."""
import ctypes
import sqlite3
import struct
import zlib

SEPARATOR = '=' * 80


def ulog_message(kind, body):
    body = body if isinstance(body, bytes) else body.encode()
    return struct.pack('<H', len(body)) + kind.encode() + body


def ulog_start(*formats, appended=(), incompatible=0):
    offsets = [*appended, 0, 0, 0][:3]
    flags = struct.pack('<5Q', 0, incompatible | bool(appended), *offsets)
    return (b'ULog\x01\x12\x35\x01' + bytes(8) + ulog_message('B', flags) +
            b''.join(ulog_message('F', text) for text in formats))


def ulog_subscription(number, name, instance=0):
    return ulog_message('A', struct.pack('<BH', instance, number) + name.encode())


def ulog_data(number, layout, *values):
    return ulog_message('D', struct.pack('<H' + layout, number, *values))


def cdr(*items, order='<'):
    """Each item is a text, or a letter of `struct` followed by values."""
    body = b''
    for item in items:
        letter, *values = ('I', len(item.encode()) + 1) if isinstance(item, str) else item
        body += bytes(-len(body) % struct.calcsize(letter)) + struct.pack(order + letter * len(values), *values)
        body += item.encode() + b'\0' if isinstance(item, str) else b''
    return bytes([0, order == '<', 0, 0]) + body


def compressed(method, data):
    if not method:
        return data
    size = ctypes.c_size_t
    out = ctypes.create_string_buffer(len(data) + len(data) // 8 + 1024)
    function = (ctypes.CDLL('libzstd.so.1').ZSTD_compress if method == 'zstd' else
                ctypes.CDLL('liblz4.so.1').LZ4F_compressFrame)
    function.restype = size
    length = function(out, size(len(out)), data, size(len(data)), 1 if method == 'zstd' else None)
    return out[:length]


MCAP_MAGIC = b'\x89MCAP0\r\n'


def mcap_record(opcode, *parts):
    """A text gets its length before it."""
    body = b''.join(struct.pack('<I', len(part.encode())) + part.encode() if isinstance(part, str) else part
                    for part in parts)
    return struct.pack('<BQ', opcode, len(body)) + body


def mcap_topic(number, name, kind, definition, language='ros2msg', encoding='cdr'):
    return (mcap_record(3, struct.pack('<H', number), kind, language, definition) +
            mcap_record(4, struct.pack('<HH', number, number), name, encoding, bytes(4)))


def mcap_message(number, time, data):
    return mcap_record(5, struct.pack('<HIQQ', number, 0, time, time), data)


def mcap_chunk(method, records, size=None, checked=True):
    data = compressed(method, records)
    head = struct.pack('<QQQI', 0, 0, len(records) if size is None else size, zlib.crc32(records) if checked else 0)
    return mcap_record(6, head, method, struct.pack('<Q', len(data)), data)


MCAP_START = MCAP_MAGIC + mcap_record(1, 'ros2', 'tests')
MCAP_END = mcap_record(15, bytes(4)) + mcap_record(2, bytes(20)) + MCAP_MAGIC


def mcap(topics, messages, method=None, per_chunk=3, checked=True):
    """A topic is (name, type, definition[, language]), and a message (topic's number from 1, time, data)."""
    records = [mcap_topic(i + 1, *topic) for i, topic in enumerate(topics)] + [mcap_message(*m) for m in messages]
    if method is not None:
        records = [mcap_chunk(method, b''.join(records[i:i + per_chunk]), checked=checked)
                   for i in range(0, len(records), per_chunk)]
    return MCAP_START + b''.join(records) + MCAP_END


def write_bag(path, topics, messages, definitions=True, page_size=512):
    """The same as `mcap`, as rosbag2's SQLite. Before Iron, that has no definitions."""
    path.unlink(missing_ok=True)
    bag = sqlite3.connect(path)
    bag.executescript(f'''PRAGMA page_size = {page_size}; PRAGMA synchronous = OFF;
        CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);
        CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);''')
    bag.executemany("INSERT INTO topics VALUES (NULL, ?, ?, 'cdr')", [topic[:2] for topic in topics])
    bag.executemany('INSERT INTO messages VALUES (NULL, ?, ?, ?)', messages)
    if definitions:
        bag.execute('CREATE TABLE message_definitions(id INTEGER PRIMARY KEY, topic_type TEXT, '
                    'encoded_message_definition TEXT, encoding TEXT)')
        bag.executemany('INSERT INTO message_definitions VALUES (NULL, ?, ?, ?)',
                        [(*topic, 'ros2msg')[1:4] for topic in topics])
    bag.commit()
    bag.close()
    return path


# One type with every kind of field, in both of ROS 2's languages.
STATE_MSG = f'''# A rover's state.
uint8 IDLE = 0
string GREETING="a # b"
Header header
bool armed true
int8 trim   # = nothing
Wheel[2] wheels
float64[] ranges
string<=8 mode
Wheel[<=4] spares
Nothing nothing
uint64 count
{SEPARATOR}
MSG: rover/msg/Wheel
int16 ticks
float32[2] slip
{SEPARATOR}
MSG: rover/Nothing
'''
STATE_IDL = f'''{SEPARATOR}
IDL: rover/msg/State
#include "rover/msg/Wheel.idl"
module rover {{ module msg {{
  typedef rover::msg::Wheel rover__msg__Wheel;
  typedef rover__msg__Wheel rover__msg__Wheel__2[2];
  module State_Constants {{ const string GREETING = "a; b"; }};
  @verbatim (language="comment", text="A rover's" "\\n" "state (\\"all\\").")
  struct State {{
    std_msgs::msg::Header header; // when
    @default (value=TRUE) boolean armed;
    int8 trim; /* signed */
    rover__msg__Wheel__2 wheels;
    sequence<double> ranges;
    string<8> mode;
    sequence<rover::msg::Wheel, 4> spares;
    Nothing nothing;
    unsigned long long count;
  }};
  struct Wheel {{ short ticks; float slip[2]; }};
  struct Nothing {{ uint8 structure_needs_at_least_one_member; }};
}}; }};
'''


def state(i, order='<', ranges=3):
    def wheel(n):
        return [('h', -n), ('f', n + 0.25, n + 0.5)]
    return cdr(('i', i), ('I', 7), 'base' + 'x' * i, ('B', i % 2), ('b', -i), *wheel(i), *wheel(i + 10),
               ('I', ranges), *[('d', i + k / 8) for k in range(ranges)], ('Idle', 'Drive')[i % 2],
               ('I', 1), *wheel(i + 20), ('B', 0), ('Q', 2**62 + i), order=order)
