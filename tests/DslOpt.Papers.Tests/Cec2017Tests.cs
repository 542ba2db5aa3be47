using System.Globalization;
using System.Text;
using DslOpt.Algorithms;
using DslOpt.Suites;
using DslOpt.Suites.Cec;

namespace DslOpt.Papers.Tests;

public sealed class Cec2017Tests : IDisposable
{
    private const string Shift = "shift_data_11.txt", Matrix = "M_11_D10.txt", Shuffle = "shuffle_data_11_D10.txt";

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    /// <summary>Writes the files of an F11 that is neither shifted, rotated nor shuffled.</summary>
    public Cec2017Tests()
    {
        File.WriteAllLines(PathOf(Shift), [string.Join(' ', Enumerable.Repeat("0.0e+00", 100))]);
        File.WriteAllLines(
            PathOf(Matrix),
            Enumerable.Range(0, 10).Select(i => string.Join("  ", Enumerable.Range(0, 10).Select(j => i == j ? "1.0" : "0.0"))));
        File.WriteAllLines(PathOf(Shuffle), [string.Join('\t', Enumerable.Range(1, 10))]);
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [SharedFact]
    public void EveryValueOfTheOrganisersProgramIsMatched()
    {
        var rows = SharedData.Values("cec2017-values.csv").ToList();

        Assert.Equal(812, rows.Count);
        foreach (var group in rows.GroupBy(row => (Function: int.Parse(row.Function, CultureInfo.InvariantCulture), row.Dimension)))
        {
            var problem = new Cec2017(group.Key.Function, group.Key.Dimension, SharedData.Cec);
            var shift = File.ReadLines(Path.Combine(SharedData.Cec, $"shift_data_{problem.Function}.txt")).First()
                .Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => double.Parse(word, CultureInfo.InvariantCulture))
                .ToArray();
            foreach (var row in group)
            {
                problem.X = [.. Enumerable.Range(1, row.Dimension).Select(j => row.Point switch
                {
                    "origin" => 0,
                    "shift" => shift[j - 1],
                    "near" => shift[j - 1] + (0.01 * Math.Cos(j)),
                    "corner" => j % 2 == 0 ? 100 : -100,
                    _ => 80 * Math.Sin((row.Point[^1] - '0') * j),
                })];
                Assert.True(Math.Abs(problem.Value - row.Value) <= 1e-10 * row.Value, $"{row}: {problem.Value}");
            }
        }
    }

    [Theory, InlineData(10), InlineData(30), InlineData(50), InlineData(100)]
    public void ASeededInstanceHasItsMinimumAtItsShiftAndSaysThatItIsNotComparable(int dimension)
    {
        foreach (var function in Cec2017.Functions)
        {
            var problem = new Cec2017(function, dimension, seed: 3);
            Assert.True(problem.Value > problem.Minimum + 1);

            // Levy's minimiser is where the rotated vector is all ones.
            var placement = SeededData.Draw(Recipe.Of(function), dimension, 3)[0];
            problem.X = [.. placement.Shift.Select((value, j) => value + (function == 9 ? placement.Matrix.Sum(row => row[j]) : 0))];
            Assert.Equal(100 * function, problem.Value, 1e-9);
            Assert.Contains("not comparable", problem.AsProblem().Name);
        }
    }

    [Fact]
    public void ItSolvesAlikeOnAnyNumberOfThreadsAndLeavesTheInstanceAlone()
    {
        var problem = new Cec2017(30, 10);
        var options = new SolveOptions { Algorithm = new De(), MaxEvaluations = 2000 };
        var result = problem.Solve(options);

        Assert.Equal(result.Objective, result.Best.Value);
        Assert.Equal(result.Best.X, problem.Solve(options with { Threads = 3 }).Best.X);
        Assert.Equal(new double[10], problem.X);
        Assert.NotEqual(problem.Value, new Cec2017(30, 10, seed: 1).Value);
    }

    [Theory]
    [InlineData("\r\n", "utf-8")]
    [InlineData("\r", "us-ascii")]
    [InlineData(" \n\n", "utf-16")]
    public void LineEndsAndEncodingsChangeNothing(string lineEnd, string encoding)
    {
        foreach (var file in Directory.GetFiles(folder))
        {
            File.WriteAllText(file, string.Join(lineEnd, File.ReadAllLines(file)), Encoding.GetEncoding(encoding));
        }

        // Zakharov's function at (2, 0) is 4 + 1 + 1.
        Assert.Equal(1106, new Cec2017(11, 10, folder) { X = [2, .. new double[9]] }.Value, 1e-12);
    }

    [Theory]
    [InlineData(Matrix, 3, "0 0 1 0 0 0 0 0 0", "line 3: there are 9 numbers where 10")]
    [InlineData(Matrix, 4, "0 0 0 1,0 0 0 0 0 0 0", "line 4: '1,0' is not")]
    [InlineData(Matrix, 5, "0 0 0 0 NaN 0 0 0 0 0", "line 5: 'NaN' is not")]
    [InlineData(Matrix, 10, "", "line 11: the file ends after 9 of 10")]
    [InlineData(Shift, 1, "1 2 3", "line 1: there are 3 numbers where 100")]
    [InlineData(Shuffle, 1, "1 1 3 4 5 6 7 8 9 10", "line 1: the numbers are not a permutation")]
    [InlineData(Shuffle, 1, "1 2 3 4 5 6 7 8 9 10\n7", "line 2: there is more data")]
    public void AGarbledFileIsNamedWithItsLine(string file, int line, string text, string cause)
    {
        var lines = File.ReadAllLines(PathOf(file));
        lines[line - 1] = text;
        File.WriteAllLines(PathOf(file), lines);

        Assert.Contains($"{file}, {cause}", Assert.Throws<InvalidDataException>(() => new Cec2017(11, 10, folder)).Message);
    }

    [Fact]
    public void WhatIsMissingOrOutOfRangeIsNamed()
    {
        Assert.Contains("M_11_D30.txt is missing", Assert.Throws<FileNotFoundException>(() => new Cec2017(11, 30, folder)).Message);
        Assert.Contains("does not exist", Assert.Throws<FileNotFoundException>(() => new Cec2017(1, 10, PathOf("nowhere"))).Message);
        Assert.Contains("function is 2", Assert.ThrowsAny<ArgumentException>(() => new Cec2017(2, 10)).Message);
        Assert.Contains("dimension is 20", Assert.ThrowsAny<ArgumentException>(() => new Cec2017(1, 20)).Message);
        Assert.Contains("X has 3 values", Assert.Throws<ArgumentException>(() => new Cec2017(1, 10) { X = [1, 2, 3] }).Message);
    }

    private string PathOf(string file) => Path.Combine(folder, file);
}
