namespace Stressloop.Controller.Monitors;

/// <summary>Holds a start or a jog back, with the drives enabled, until they would follow. A start also waits for the sample rate to be known.</summary>
internal struct DriveWait
{
    private double waitedS;

    public bool Waits { get; private set; }

    /// <summary>Begins the wait, or carries it on for a cycle.</summary>
    /// <param name="awaitsEnable">Whether a drive reports that it is not in operation yet.</param>
    /// <param name="awaitsSamples">Whether the law is to run on samples whose rate is not proven.</param>
    /// <param name="elapsedS">The time since the cycle before.</param>
    /// <param name="delayS">How long drives that do not report their state need.</param>
    public void Advance(bool awaitsEnable, bool awaitsSamples, double elapsedS, double delayS)
    {
        waitedS = Waits ? waitedS + elapsedS : 0;
        Waits = awaitsEnable || waitedS < delayS || awaitsSamples;
    }
}
