namespace Stressloop.Controller.Monitors;

/// <summary>Takes a single wild sample out of a signal, at the price of one sample's delay.</summary>
internal struct MedianOfThree(double start)
{
    private double older = start, newer = start;

    public double Value { get; private set; } = start;

    public double Add(double sample)
    {
        Value = double.MaxNative(double.MinNative(older, newer), double.MinNative(double.MaxNative(older, newer), sample));
        (older, newer) = (newer, sample);
        return Value;
    }
}
