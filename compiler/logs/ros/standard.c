/* The layouts of common ROS 2 messages, for bags from before Iron, which hold no definitions. */
#include "logs/ros/types.h"

#define HEADER "std_msgs/Header header\n"
#define STAMPED(type, member)                                   \
    {                                                           \
        "geometry_msgs/" type "Stamped", HEADER type " " member \
    }
#define WRAPPED(type, scalar)                                                       \
    {"std_msgs/" type, scalar " data"},                                             \
    {                                                                               \
        "std_msgs/" type "MultiArray", "MultiArrayLayout layout\n" scalar "[] data" \
    }

static const char *const types[][2] = {
    {"builtin_interfaces/Time", "int32 sec\nuint32 nanosec"},
    {"builtin_interfaces/Duration", "int32 sec\nuint32 nanosec"},
    {"std_msgs/Header", "time stamp\nstring frame_id"},
    {"std_msgs/Empty", ""},
    {"std_msgs/Bool", "bool data"},
    {"std_msgs/String", "string data"},
    {"std_msgs/MultiArrayDimension", "string label\nuint32 size\nuint32 stride"},
    {"std_msgs/MultiArrayLayout", "MultiArrayDimension[] dim\nuint32 data_offset"},
    WRAPPED("Byte", "byte"),
    WRAPPED("Float32", "float32"),
    WRAPPED("Float64", "float64"),
    WRAPPED("Int8", "int8"),
    WRAPPED("Int16", "int16"),
    WRAPPED("Int32", "int32"),
    WRAPPED("Int64", "int64"),
    WRAPPED("UInt8", "uint8"),
    WRAPPED("UInt16", "uint16"),
    WRAPPED("UInt32", "uint32"),
    WRAPPED("UInt64", "uint64"),
    {"geometry_msgs/Vector3", "float64 x\nfloat64 y\nfloat64 z"},
    {"geometry_msgs/Point", "float64 x\nfloat64 y\nfloat64 z"},
    {"geometry_msgs/Quaternion", "float64 x\nfloat64 y\nfloat64 z\nfloat64 w"},
    {"geometry_msgs/Pose2D", "float64 x\nfloat64 y\nfloat64 theta"},
    {"geometry_msgs/Pose", "Point position\nQuaternion orientation"},
    {"geometry_msgs/Twist", "Vector3 linear\nVector3 angular"},
    {"geometry_msgs/Accel", "Vector3 linear\nVector3 angular"},
    {"geometry_msgs/Wrench", "Vector3 force\nVector3 torque"},
    {"geometry_msgs/Transform", "Vector3 translation\nQuaternion rotation"},
    {"geometry_msgs/PoseWithCovariance", "Pose pose\nfloat64[36] covariance"},
    {"geometry_msgs/TwistWithCovariance", "Twist twist\nfloat64[36] covariance"},
    {"geometry_msgs/TransformStamped", HEADER "string child_frame_id\nTransform transform"},
    STAMPED("Vector3", "vector"),
    STAMPED("Point", "point"),
    STAMPED("Quaternion", "quaternion"),
    STAMPED("Pose", "pose"),
    STAMPED("Twist", "twist"),
    STAMPED("Accel", "accel"),
    STAMPED("Wrench", "wrench"),
    STAMPED("PoseWithCovariance", "pose"),
    STAMPED("TwistWithCovariance", "twist"),
    {"tf2_msgs/TFMessage", "geometry_msgs/TransformStamped[] transforms"},
    {"nav_msgs/Odometry", HEADER "string child_frame_id\ngeometry_msgs/PoseWithCovariance pose\n"
                                 "geometry_msgs/TwistWithCovariance twist"},
    {"sensor_msgs/Imu",
     HEADER "geometry_msgs/Quaternion orientation\nfloat64[9] orientation_covariance\n"
            "geometry_msgs/Vector3 angular_velocity\nfloat64[9] angular_velocity_covariance\n"
            "geometry_msgs/Vector3 linear_acceleration\n"
            "float64[9] linear_acceleration_covariance"},
    {"sensor_msgs/JointState",
     HEADER "string[] name\nfloat64[] position\nfloat64[] velocity\nfloat64[] effort"},
    {"sensor_msgs/Joy", HEADER "float32[] axes\nint32[] buttons"},
    {"sensor_msgs/LaserScan", HEADER "float32 angle_min\nfloat32 angle_max\nfloat32 angle_increment\n"
                                     "float32 time_increment\nfloat32 scan_time\nfloat32 range_min\n"
                                     "float32 range_max\nfloat32[] ranges\nfloat32[] intensities"},
    {"sensor_msgs/NavSatStatus", "int8 status\nuint16 service"},
    {"sensor_msgs/NavSatFix",
     HEADER "NavSatStatus status\nfloat64 latitude\nfloat64 longitude\nfloat64 altitude\n"
            "float64[9] position_covariance\nuint8 position_covariance_type"},
    {"sensor_msgs/MagneticField",
     HEADER "geometry_msgs/Vector3 magnetic_field\nfloat64[9] magnetic_field_covariance"},
    {"sensor_msgs/FluidPressure", HEADER "float64 fluid_pressure\nfloat64 variance"},
    {"sensor_msgs/Temperature", HEADER "float64 temperature\nfloat64 variance"},
    {"sensor_msgs/BatteryState", HEADER
     "float32 voltage\nfloat32 temperature\nfloat32 current\nfloat32 charge\nfloat32 capacity\n"
     "float32 design_capacity\nfloat32 percentage\nuint8 power_supply_status\nuint8 power_supply_health\n"
     "uint8 power_supply_technology\nbool present\nfloat32[] cell_voltage\nfloat32[] cell_temperature\n"
     "string location\nstring serial_number"},
};

const char *standard_msg(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (same(types[i][0], name))
            return types[i][1];
    return NULL;
}
