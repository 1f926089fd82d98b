// A loop that wakes with cold caches pays for every line of stack that is cleared, and C# lets no local be read before it is written.
[module: System.Runtime.CompilerServices.SkipLocalsInit]
