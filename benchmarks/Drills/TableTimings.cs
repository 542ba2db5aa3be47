using System.Diagnostics;
using System.Globalization;
using DslOpt;
using DslOpt.Tables;

namespace Drills;

/// <summary>How reading a table grows with its size, and how soon one past a limit is refused.</summary>
internal static class TableTimings
{
    /// <summary>A year of hours.</summary>
    private const int UsualRows = 8760;

    private const int Growth = 10;
    private const int MostRatio = 12;
    private const int Repeats = 7;

    public static void Run(string folder)
    {
        var path = Path.Combine(folder, "table.csv");

        // The largest comes first, so that the reader is fully compiled when the small ones are timed.
        int[] sizes = [UsualRows * Growth * Growth, UsualRows * Growth, UsualRows];
        var costs = sizes.Select(rows => Measure(path, rows)).Reverse().ToList();
        foreach (var (small, large) in costs.Zip(costs.Skip(1)))
        {
            var (time, memory) = (large.Seconds / small.Seconds, (double)large.Bytes / small.Bytes);
            Drill.Require(
                time <= MostRatio && memory <= MostRatio,
                $"{large.Rows} rows take {time:F1} times the time and {memory:F1} times the memory of {small.Rows}, "
                    + $"which take {small.Seconds * 1e3:F0} ms and allocate {small.Bytes / 1e6:F0} MB");
        }

        Refuse(path, "65 MB", new string('1', 65 << 20));
        Refuse(path, "a line of 60 MB", new string('1', 60 << 20));
        Refuse(path, "5,000 columns", string.Concat(Enumerable.Repeat($"Time,Load{string.Concat(Enumerable.Repeat(",1", 5000))}\n", 5000)));
    }

    private static (int Rows, double Seconds, long Bytes) Measure(string path, int rows)
    {
        var lines = Enumerable.Range(0, rows).Select(hour => string.Create(
            CultureInfo.InvariantCulture, $"{DateTime.UnixEpoch.AddHours(hour):yyyy-MM-dd HH:mm},{hour % 977 * 1.37:F2},site {hour % 7}"));
        File.WriteAllLines(path, lines.Prepend("Time,Load (W),Site"));
        var (seconds, bytes) = (double.MaxValue, 0L);
        for (var repeat = 0; repeat < (rows > UsualRows * Growth ? 2 : Repeats); repeat++)
        {
            GC.Collect();
            var (before, clock) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.StartNew());
            rows = Table.Read<Hour>(path).Count;
            (seconds, bytes) = (Math.Min(seconds, clock.Elapsed.TotalSeconds), GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return (rows, seconds, bytes);
    }

    private static void Refuse(string path, string what, string text)
    {
        File.WriteAllText(path, text);
        var clock = Stopwatch.StartNew();
        try
        {
            Drill.Require(false, $"a table of {what} gave {Table.Read<Hour>(path).Count} rows");
        }
        catch (TableException refusal)
        {
            Drill.Require(
                refusal.Message.Contains("limit", StringComparison.Ordinal), $"{what} is refused in {clock.Elapsed.TotalSeconds:F2} s");
        }
    }

    private sealed record Hour(DateTime Time, [Unit("kW")] double Load, string Site);
}
