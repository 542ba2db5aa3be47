using System.Security.Cryptography;

namespace DslOpt.Evaluation;

/// <summary>The files of the jobs that a model's parameters hold, as facts of that model.</summary>
internal static class JobFacts
{
    private const string Program = "the program ";

    public static bool IsOfProgram(string fact) => fact.StartsWith(Program, StringComparison.Ordinal);

    /// <summary>A program that is not installed has no fact. Files of the same name share one.</summary>
    public static IEnumerable<(string Name, IEnumerable<string> Digests)> Of(List<ExternalJob> jobs)
    {
        var files = jobs.SelectMany(job => job.InputFiles).Select(file => (Name: $"the file {file.Name}", Digest: DigestOf(file.Open())));
        var programs = jobs.Select(job => (job.Name, Path: job.ProgramFile)).Where(program => program.Path is not null).Distinct()
            .Select(program => (Name: Program + program.Name, Digest: DigestOf(File.OpenRead(program.Path!))));
        return files.Concat(programs).GroupBy(file => file.Name, file => file.Digest, (name, digests) => (name, digests));
    }

    private static string DigestOf(Stream content)
    {
        using (content)
        {
            return Convert.ToHexString(SHA256.HashData(content));
        }
    }
}
