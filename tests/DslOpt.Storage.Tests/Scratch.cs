using System.Globalization;
using DslOpt.Algorithms;
using Microsoft.Data.Sqlite;

namespace DslOpt.Storage.Tests;

/// <summary>Gives each test a folder of its own.</summary>
public abstract class Scratch : IDisposable
{
    protected static SolveOptions Plain { get; } = new() { Algorithm = new De { PopulationSize = 10 }, MaxEvaluations = 60, Seed = 3 };

    protected string Folder { get; } = Directory.CreateTempSubdirectory("dslopt-").FullName;

    protected string FilePath => Path.Combine(Folder, "run.db");

    protected SolveOptions Journalled => Plain with { Journal = new SqliteJournal(FilePath) };

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Every bit of a result but its time.</summary>
    internal static string Print(Result result) => string.Join(
        "\n",
        result.Variables.Select(variable => variable.Value)
            .Concat(result.Constraints.SelectMany(constraint => new[] { constraint.Margin, constraint.ShadowPrice ?? -1 }))
            .Concat(result.History.SelectMany(step => new[] { step.Evaluations, step.Objective, step.Violation }))
            .Concat([result.Objective, result.Evaluations, result.Gradients, result.FailedEvaluations, result.NonFiniteEvaluations,
                (double)result.StopReason])
            .Select(number => number.ToString(CultureInfo.InvariantCulture)).Concat(result.Notes).Concat(result.FailureCauses));

    protected object Query(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={FilePath};Pooling=False");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    /// <summary>The message of a refusal, which must name the file and leave it and its folder as they were.</summary>
    protected string Refusal(Action run)
    {
        var (bytes, files) = (File.ReadAllBytes(FilePath), Directory.GetFiles(Folder).Order().ToList());
        var message = Assert.Throws<JournalException>(run).Message;

        Assert.Contains(FilePath, message);
        Assert.Equal(bytes, File.ReadAllBytes(FilePath));
        Assert.Equal(files, Directory.GetFiles(Folder).Order());
        return message;
    }
}
