namespace Stressloop;

/// <summary>Tests that run against the wall clock have the machine to themselves.</summary>
[CollectionDefinition("real time", DisableParallelization = true)]
public sealed class RealTimeTests;
