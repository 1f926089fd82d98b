namespace Stressloop.Runtime.Edits;

public enum EditVerdict
{
    /// <summary>Valid and certified; it takes effect.</summary>
    Accepted,

    /// <summary>Only comments or layout differ from the config in force.</summary>
    Unchanged,

    /// <summary>Invalid, half-written or not certified; the old gains stay.</summary>
    Refused,

    /// <summary>Valid, but it changes what cannot change while the loop runs; none of it takes effect.</summary>
    NeedsRestart,

    /// <summary>The operator went back to the set before.</summary>
    RolledBack,
}
