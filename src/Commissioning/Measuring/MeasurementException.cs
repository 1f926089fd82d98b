namespace Stressloop.Commissioning.Measuring;

/// <summary>A press cannot be measured or explained. The message is a clause that says what was seen, and what to do.</summary>
internal sealed class MeasurementException(string message) : Exception(message);
