using Stressloop.Controller;
using Stressloop.Hal;

namespace Stressloop.Runtime.Loop;

public static class FaultReport
{
    /// <summary>A fault's name and advice, and what the rig knows of its cause. It is not for the cycle.</summary>
    public static string Explain(this Fault fault, IRig rig)
    {
        string device = fault switch
        {
            Fault.LinkLost or Fault.DeviceError or Fault.SensorFault => rig.DescribeFailure(),
            Fault.DriveNotReady => rig.DescribeDriveFault(),
            _ => "",
        };
        return $"{fault.Name()}. {fault.Advice()} {device}".TrimEnd();
    }
}
