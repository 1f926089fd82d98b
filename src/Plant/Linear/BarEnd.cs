namespace Stressloop.Plant.Linear;

/// <summary>Ram, frame, face and load cell at one end, over one step of the grid. Its state is kept by the caller, one for each mode.</summary>
internal readonly struct BarEnd(RigModel rig, int end, double areaMm2, double impedance, double stepS)
{
    private const int Ram = 0;
    private const int Spring = 1;
    private const int Face = 2;
    private const int Sensor = 3;
    private const int Drive = 4;

    // The nonlinearities that are not linear stand in front of the whole press.
    private readonly DriveMotion? drive =
        rig.Compensated().DriveAt(end) is { } linear ? new DriveMotion(linear, end, Nonlinearities.None, stepS) : null;

    private readonly Lag actuator = new(rig.ActuatorLagMs, stepS);
    private readonly Lag sensor = new(rig.SensorLagMs, stepS);
    private readonly double springPerStep = (rig.Frame?.StiffnessOn(areaMm2) ?? 0) * stepS;

    // The spring is integrated by the midpoint rule, which neither adds energy nor takes any, however stiff it is.
    private readonly double compliance =
        rig.Frame is { } frame ? 1 / (impedance + frame.DampingOn(areaMm2) + (frame.StiffnessOn(areaMm2) * stepS / 2)) : 0;

    public static int StateLength(RigModel rig) => Drive + (rig.Drive is null ? 0 : DriveMotion.StateLength);

    public static double Reading(ReadOnlySpan<double> state) => state[Sensor];

    /// <summary>What the position sensor sees. Only a rig with a drive keeps it here.</summary>
    public static double Travel(ReadOnlySpan<double> state) => DriveMotion.SensedMm(state[Drive..]);

    /// <summary>Loads frame and load cell as if the face had carried this much more stress for long.</summary>
    public void Preload(Span<double> state, double stressMpa)
    {
        state[Spring] += stressMpa;
        state[Face] += stressMpa;
        state[Sensor] += stressMpa;
        drive?.Preload(state[Drive..], stressMpa * areaMm2);
    }

    /// <summary>Takes the stress wave that arrives at the face during this step, and returns the one that leaves it.</summary>
    public double Reflect(Span<double> state, double arriving, double commandMmS)
    {
        double laggedMmS = actuator.Mean(state[Ram], commandMmS);
        double ramMmS = drive?.Step(state[Drive..], laggedMmS, state[Face] * areaMm2, enabled: true) ?? laggedMmS;
        double stressIfRigid = (2 * arriving) + (impedance * ramMmS);
        double squeezeRate = compliance * (stressIfRigid - state[Spring]);
        double stress = stressIfRigid - (impedance * squeezeRate);
        state[Ram] = actuator.Next(state[Ram], commandMmS);
        state[Spring] += springPerStep * squeezeRate;
        state[Sensor] = sensor.Next(state[Sensor], stress, stress - state[Face]);
        state[Face] = stress;
        return stress - arriving;
    }
}
