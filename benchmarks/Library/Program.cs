using System.CommandLine;
using Library;

var folder = new Argument<DirectoryInfo>("folder") { Description = "A folder of instances, one JSON file each." }.AcceptExistingOnly();
var names = new Argument<string[]>("names") { Description = "Only these instances.", Arity = ArgumentArity.ZeroOrMore };
var least = new Option<int>("--min") { Description = "Only instances with at least this many variables." };
var most = new Option<int>("--max")
{
    Description = "Only instances with at most this many variables.",
    DefaultValueFactory = _ => int.MaxValue,
};
var kind = new Option<string>("--kind")
{
    Description =
    "Only instances with, or without, discrete variables."
}.AcceptOnlyFromAmong("discrete", "real");
var open = new Option<bool>("--open") { Description = "Leave open the bounds that the originals lack." };
var seconds = new Option<double>("--seconds") { Description = "The CPU time for each instance.", DefaultValueFactory = _ => 5 };
var seed = new Option<int>("--seed");
var proof = new Option<ProofEffort?>("--proof");
var algorithm = new Option<string>("--algorithm") { DefaultValueFactory = _ => "auto" };
var notes = new Option<bool>("--notes") { Description = "Print each result's notes." };
var source = new Option<bool>("--source") { Description = "Print the classes, and solve nothing." };
var stale = new Option<bool>("--stale") { Description = "Use compiled classes even if another build of the generator made them." };
var noEngines = new Option<bool>("--no-engines") { Description = "Leave SCIP and CP-SAT out." };
var scip = new Option<FileInfo>("--scip") { Description = "A scip program, which gets the export of each model and the same time." }
    .AcceptExistingOnly();
var command = new RootCommand("Solves public test problems and holds each result, and each bound, to the best known value.")
{
    folder, names, least, most, kind, open, seconds, seed, proof, algorithm, notes, source, stale, noEngines, scip,
};
var files = new Argument<FileInfo[]>("files") { Description = "Files of problem classes." }.AcceptExistingOnly();
var proofs = new Command("proofs", "Times a full proof of each linear model beside scip.") { files, scip, seconds, stale };
proofs.SetAction(given => ProofRace.Run(
    given.GetValue(files) ?? [], CacheOf(given), new(given.GetRequiredValue(scip)), given.GetValue(seconds)));
var exports = new Command("exports", "Holds the optimum that scip finds in each export to ours.") { files, scip, seconds, stale };
exports.SetAction(given => ExportCheck.Run(
    given.GetValue(files) ?? [], CacheOf(given), new(given.GetRequiredValue(scip)), given.GetValue(seconds)));
var engines = new Command("engines", "Times each solver of OR-Tools on each linear model.") { files, seconds, stale };
engines.SetAction(given => EngineRace.Run(given.GetValue(files) ?? [], CacheOf(given), given.GetValue(seconds)));
var seeds = new Option<int>("--seeds") { DefaultValueFactory = _ => 1 };
var plans = new Command("plans", "Solves each model within the CPU time.") { files, seeds, seconds, noEngines, stale };
plans.SetAction(given =>
{
    var options = new SolveOptions { UseEngines = !given.GetValue(noEngines) };
    foreach (var design in (given.GetValue(files) ?? []).SelectMany(CacheOf(given).CreateAll))
    {
        var runs = Enumerable.Range(0, given.GetValue(seeds))
            .Select(each => CpuLimit.Solve(design, options with { Seed = each }, given.GetValue(seconds)))
            .Select(run => $"{(run.Result.IsFeasible ? $"{run.Result.Objective:G7}" : "infeasible")} in {run.Seconds:F1} s");
        Console.WriteLine($"{design.GetType().Name}: {string.Join(", ", runs)}");
    }
});
var moves = new Command("moves", "Counts the moves of annealing in a second, on assignments of several sizes.");
moves.SetAction(_ => MoveRate.Run());
command.Subcommands.Add(proofs);
command.Subcommands.Add(exports);
command.Subcommands.Add(engines);
command.Subcommands.Add(plans);
command.Subcommands.Add(moves);
command.SetAction(given =>
{
    var wanted = given.GetValue(names) ?? [];
    var instances = given.GetRequiredValue(folder).GetFiles("*.json")
        .Where(file => wanted.Length == 0 || wanted.Contains(Path.GetFileNameWithoutExtension(file.Name)))
        .Select(file => Instance.Read(file.FullName))
        .Where(instance => instance.Variables.Length >= given.GetValue(least) && instance.Variables.Length <= given.GetValue(most))
        .Where(instance => given.GetValue(kind) is not { } only || instance.HasDiscretes == (only == "discrete"))
        .OrderBy(instance => instance.Variables.Length).ThenBy(instance => instance.Name, StringComparer.Ordinal).ToList();
    if (instances.Count == 0)
    {
        Console.Error.WriteLine("No instance in that folder matches.");
        return 2;
    }

    if (given.GetValue(source))
    {
        instances.ForEach(instance => Console.WriteLine(instance.Source(given.GetValue(open))));
        return 0;
    }

    var options = new SolveOptions { Seed = given.GetValue(seed), Algorithm = Algorithm.Parse(given.GetRequiredValue(algorithm)) };
    options = given.GetValue(proof) is { } effort ? options with { Proof = effort } : options;
    options = options with { UseEngines = !given.GetValue(noEngines) };
    var (cache, peer) = (CacheOf(given), given.GetValue(scip) is { } program ? new Peer(program) : null);

    // All are compiled first, or the compiler's own warm-up would be charged to the solves.
    var designs = instances.ConvertAll(instance => cache.Create(instance.Name, instance.Source(given.GetValue(open))));
    var runs = new List<Run>();
    Console.WriteLine(Run.Heading);
    foreach (var (instance, design) in instances.Zip(designs))
    {
        var run = Run.Of(instance, design, options, given.GetValue(seconds));
        if (run.PassesKnownValue)
        {
            var banded = cache.Create(instance.Name, instance.Source(given.GetValue(open), hasBands: true));
            run = run with { WithBands = Run.Of(instance, banded, options, given.GetValue(seconds)) };
        }

        run = run with { OfPeer = peer?.Solve(design, ".nl", given.GetValue(seconds)) };
        runs.Add(run);
        Console.WriteLine(string.Join("\n    ", given.GetValue(notes) ? [run.ToString(), .. run.Result.Notes] : [run.ToString()]));
    }

    Summary.Print(runs);
    return runs.Exists(run => run.IsUnsound) ? 1 : 0;
});
return command.Parse(args).Invoke();

ClassCache CacheOf(ParseResult given) => new(Path.Combine(Path.GetTempPath(), "dslopt-library"), given.GetValue(stale));
