using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Stressloop.Hal;

namespace Stressloop.Recording;

/// <summary>Turns what recordings of earlier versions hold into today's form. Nothing else knows of those versions.</summary>
internal static class OlderVersions
{
    // Every version begins a cycle alike. Version 1 ends before the raw readings. Version 2 goes on to its five accessories, each a byte that
    // says whether it is there and then the number, and to IsSteady.
    private const int Version1Bytes = 168, Version2Bytes = 272;
    private const int AccessoriesAt = 222, AccessoryBytes = 9, AccessoryCount = 5;

    // Version 1 had none of the monitors that these govern.
    private const string NoAssumptions =
        """{"max_zero_mpa":0,"clear_mm":0,"gap_tolerance_mm":"Infinity","gain_tolerance":"Infinity","steepest_mpa_per_mm":0}""";

    /// <summary>Up to version 2, a plan had the monitors' settings in two parts, and another name for the retained state.</summary>
    /// <exception cref="System.Text.Json.JsonException">It is not JSON.</exception>
    public static byte[] Revision(byte[] json, int version)
    {
        if (version > 2 || JsonNode.Parse(json) is not JsonObject revision || revision["plan"] is not JsonObject plan)
            return json;
        var monitors = plan["trips"]?.DeepClone() as JsonObject;
        foreach (var (name, value) in plan["guards"] as JsonObject ?? JsonNode.Parse(NoAssumptions)!.AsObject())
            monitors?[name] = value?.DeepClone();
        (plan["monitors"], plan["retained"]) = (monitors, plan["bearings"]?.DeepClone() ?? new JsonObject());
        return Encoding.UTF8.GetBytes(revision.ToJsonString());
    }

    public static int CycleBytes(int version) => version switch { 1 => Version1Bytes, 2 => Version2Bytes, _ => CycleRecord.Bytes };

    /// <summary>Reads a cycle of any version, which its length tells.</summary>
    public static CycleRecord ReadCycle(ReadOnlySpan<byte> saved)
    {
        if (saved.Length == CycleRecord.Bytes)
            return MemoryMarshal.Read<CycleRecord>(saved);
        Span<byte> whole = stackalloc byte[CycleRecord.Bytes];
        saved[..Math.Min(saved.Length, AccessoriesAt)].CopyTo(whole);
        var record = MemoryMarshal.Read<CycleRecord>(whole);
        if (saved.Length == Version1Bytes)
            return record with { RawStressMpa = record.StressMpa, RawPositionMm = record.PositionMm };

        AccessoryValues accessories = default;
        var rest = saved[AccessoriesAt..];
        for (int slot = 0; slot < AccessoryCount; slot++, rest = rest[AccessoryBytes..])
            accessories[(Accessory)slot] = rest[0] == 0 ? null : BinaryPrimitives.ReadDoubleLittleEndian(rest[1..]);
        return record with { Accessories = accessories, IsSteady = rest[0] != 0 };
    }
}
