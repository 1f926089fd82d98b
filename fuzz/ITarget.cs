namespace Stressloop.Fuzz;

/// <summary>A parser as the fuzzer sees it.</summary>
internal interface ITarget
{
    string Name { get; }

    /// <summary>Sound inputs to start from.</summary>
    IEnumerable<byte[]> Seeds();

    /// <summary>Any exception is a find, but for the <c>InputException</c> with which the program refuses an input.</summary>
    void Take(byte[] input);
}
