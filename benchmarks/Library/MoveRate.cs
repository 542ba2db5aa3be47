using DslOpt.Algorithms;
using DslOpt.Annealing;

namespace Library;

/// <summary>
/// Moves of annealing in a CPU second: each change that is judged, and each chain of them from a move to its last repair.
/// </summary>
internal static class MoveRate
{
    private const int Moves = 2_000_000;

    public static void Run()
    {
        Console.WriteLine("| Yes-no variables | Million moves a second | Million chains | Counted steps a chain |\n|--:|--:|--:|--:|");
        foreach (var size in new[] { 30, 100, 300 })
        {
            var problem = new Assignment(size).AsProblem();
            var random = new RandomSource(0);
            var landscape = new GraphLandscape(new Cells(problem.Model, problem.Snapshot.Recorded!), random);
            var annealer = new Annealer(problem.Model, landscape, random);
            double[] start = [.. Enumerable.Range(0, size * size).Select(slot => slot / size == slot % size ? 1.0 : 0)];
            _ = annealer.Round(start, Moves / 4, heat: 1).Count();

            var (time, trials, count, steps) = (Environment.CpuUsage.TotalTime, annealer.Trials, annealer.Count, landscape.Steps);
            _ = annealer.Round(start, Moves, heat: 1).Count();
            var (spent, chains) = ((Environment.CpuUsage.TotalTime - time).TotalMicroseconds, annealer.Count - count);
            Console.WriteLine($"| {size * size:N0} | {(annealer.Trials - trials) / spent:F2} "
                + $"| {chains / spent:F2} | {(landscape.Steps - steps) / chains} |");
        }
    }
}

/// <summary>Each worker does one task, and each task is done once.</summary>
[Problem]
public partial class Assignment(int size)
{
    [Variable] public bool[,] Does { get; set; } = new bool[size, size];

    [Objective] public int Hours => All.Sum(worker => All.Sum(task => Does[worker, task] ? 1 + (worker * task * 7919 % 97) : 0));

    [Constraint(EqualTo = 1)] public IEnumerable<int> TasksOfWorker => All.Select(worker => All.Count(task => Does[worker, task]));

    [Constraint(EqualTo = 1)] public IEnumerable<int> WorkersOfTask => All.Select(task => All.Count(worker => Does[worker, task]));

    private IEnumerable<int> All => Enumerable.Range(0, size);
}
