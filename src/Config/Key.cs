namespace Stressloop.Config;

/// <summary>A key, declared once. Validation, the JSON Schema and the reference page all come from this declaration.</summary>
public abstract record Key(string Name, Shape Shape, string Description)
{
    public bool IsRequired { get; private init; }

    /// <summary>The value that applies when the key is absent, if there is one.</summary>
    public object? Default { get; private init; }

    /// <summary>A value as it would be written in TOML, for messages and documentation.</summary>
    public string? Example { get; init; }

    public static Key<T> Required<T>(string name, Shape<T> shape, string description, string? example = null) =>
        new(name, shape, description) { IsRequired = true, Example = example };

    public static Key<T> WithDefault<T>(string name, Shape<T> shape, T fallback, string description) =>
        new(name, shape, description) { Default = fallback };

    /// <summary>A text, list or table that reads as null when absent.</summary>
    public static Key<T?> Optional<T>(string name, Shape<T> shape, string description, string? example = null)
        where T : class => new(name, shape, description) { Example = example };

    /// <summary>A number, flag or choice that reads as null when absent.</summary>
    public static Key<T?> OptionalValue<T>(string name, Shape<T> shape, string description, string? example = null)
        where T : struct => new(name, shape, description) { Example = example };

    /// <summary>A table whose keys all have defaults, so that leaving it out is the same as leaving it empty.</summary>
    public static Key<T> Defaulted<T>(string name, TableShape<T> shape, string description) =>
        WithDefault(name, shape, ConfigFile.Parse("", name, shape), description);
}

/// <summary>A key whose value reads as <typeparamref name="T"/>.</summary>
public sealed record Key<T> : Key
{
    internal Key(string name, Shape shape, string description)
        : base(name, shape, description)
    {
    }
}
