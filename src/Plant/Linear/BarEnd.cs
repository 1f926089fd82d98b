namespace Stressloop.Plant.Linear;

/// <summary>Ram, frame, face and load cell at one end, over one step of the grid. Its state is kept by the caller, one for each mode.</summary>
internal readonly struct BarEnd(RigModel rig, double areaMm2, double impedance, double stepS)
{
    public const int StateLength = 4;
    private const int Ram = 0;
    private const int Spring = 1;
    private const int Face = 2;
    private const int Sensor = 3;

    private readonly Lag actuator = new(rig.ActuatorLagMs, stepS);
    private readonly Lag sensor = new(rig.SensorLagMs, stepS);
    private readonly double springPerStep = (rig.Frame?.StiffnessOn(areaMm2) ?? 0) * stepS;

    // The spring is integrated by the midpoint rule, which neither adds energy nor takes any, however stiff it is.
    private readonly double compliance =
        rig.Frame is { } frame ? 1 / (impedance + frame.DampingOn(areaMm2) + (frame.StiffnessOn(areaMm2) * stepS / 2)) : 0;

    public static double Reading(ReadOnlySpan<double> state) => state[Sensor];

    /// <summary>Loads frame and load cell as if the face had carried this much more stress for long.</summary>
    public static void Preload(Span<double> state, double stressMpa)
    {
        state[Spring] += stressMpa;
        state[Face] += stressMpa;
        state[Sensor] += stressMpa;
    }

    /// <summary>Takes the stress wave that arrives at the face during this step, and returns the one that leaves it.</summary>
    public double Reflect(Span<double> state, double arriving, double commandMmS)
    {
        double stressIfRigid = (2 * arriving) + (impedance * actuator.Mean(state[Ram], commandMmS));
        double squeezeRate = compliance * (stressIfRigid - state[Spring]);
        double stress = stressIfRigid - (impedance * squeezeRate);
        state[Ram] = actuator.Next(state[Ram], commandMmS);
        state[Spring] += springPerStep * squeezeRate;
        state[Sensor] = sensor.Next(state[Sensor], stress, stress - state[Face]);
        state[Face] = stress;
        return stress - arriving;
    }
}
