namespace Stressloop.Commissioning;

public enum Failure
{
    /// <summary>The operator declined, or a check did not pass.</summary>
    Refused,

    /// <summary>The rig did not get ready, tripped, or did not take the stop.</summary>
    Tripped,
}

/// <summary>A commissioning tool cannot go on. The message says why.</summary>
public sealed class CommissioningException(Failure failure, string message) : Exception(message)
{
    public Failure Failure => failure;
}
