using Stressloop.Bench;

var benchmarks = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name)
    .ToList();
if (benchmarks.Find(benchmark => benchmark.Name == args.FirstOrDefault()) is { } chosen)
    return chosen.Run(args[1..]) ? 0 : 1;

Console.Error.WriteLine("usage: bench/run NAME [ARGUMENTS]");
benchmarks.ForEach(benchmark => Console.Error.WriteLine($"  {benchmark.Name,-14}{benchmark.Summary}"));
return 2;
