using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using DslOpt.Studies;

namespace Papers;

/// <summary>Runs one cell of a table at a time, as the command line asks, and runs no cell twice.</summary>
internal sealed record Lab(bool IsQuick, string? DataFolder, string? Folder, int Threads, int? MostRuns, int[] OnlyDimensions)
{
    private const int QuickRuns = 3;

    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IgnoreReadOnlyProperties = true,
    };

    private readonly Dictionary<string, StudyRun[]> known = [];

    public bool HasFailed { get; set; }

    public int Runs(int protocol) => Math.Min(protocol, MostRuns ?? (IsQuick ? QuickRuns : protocol));

    public int[] Dimensions(params int[] protocol) =>
        OnlyDimensions.Length == 0 ? (IsQuick ? protocol[..1] : protocol)
        : OnlyDimensions.All(protocol.Contains) ? OnlyDimensions
        : throw new ArgumentException($"This paper's dimensions are {string.Join(", ", protocol)}.");

    public Study Study(int runs) => new() { Runs = runs, Threads = Threads };

    /// <summary>The statistics are of the objective itself, unless <paramref name="asErrors"/>.</summary>
    public Summary Run(
        StudyAlgorithm algorithm, StudyProblem problem, int runs, long? budget = null, bool stopAtTarget = false, bool asErrors = false)
    {
        var key = Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{algorithm with { Name = "" }} {problem.Name} {budget} {stopAtTarget}")))[..24];
        var file = Folder is null ? null : Path.Combine(Directory.CreateDirectory(Path.Combine(Folder, "runs")).FullName, $"{key}.json");
        var done = known.GetValueOrDefault(key) ?? Read(file);
        if (done.Length == 0 || done.Length < runs)
        {
            // The papers' protocols let only equal values tie.
            var study = Study(runs) with
            {
                Algorithms = [algorithm],
                Problems = [problem],
                MaxEvaluations = budget,
                StopAtTarget = stopAtTarget,
                Resolution = 0,
            };
            done = [.. study.Run().Runs.Select(run => run with { Convergence = [], Design = run.Design.Count <= 24 ? run.Design : [] })];
            if (Array.Find(done, run => run.Failure is not null) is { } failed)
            {
                throw new InvalidOperationException($"{algorithm.Name} threw on {problem.Name} with seed {failed.Seed}: {failed.Failure}");
            }

            if (file is not null)
            {
                File.WriteAllText(file + ".part", JsonSerializer.Serialize(done, Json));
                File.Move(file + ".part", file, overwrite: true);
            }
        }

        known[key] = done;
        return new StudyResult(
            done.Take(runs).Select(run => run with { Algorithm = algorithm.Name, Optimum = asErrors ? run.Optimum : null })).Summaries[0];
    }

    public void Save(string name, Func<string> page)
    {
        if (Folder is not null)
        {
            File.WriteAllText(Path.Combine(Directory.CreateDirectory(Folder).FullName, name), page());
            Console.WriteLine($"Wrote {name}.");
        }
    }

    private static StudyRun[] Read(string? file)
    {
        try
        {
            return File.Exists(file) ? JsonSerializer.Deserialize<StudyRun[]>(File.ReadAllText(file), Json) ?? [] : [];
        }
        catch (JsonException fault)
        {
            throw new InvalidDataException($"{file} is damaged; delete it to run its cell again. {fault.Message}", fault);
        }
    }
}
