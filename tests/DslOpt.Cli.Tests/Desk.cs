using System.Text;
using System.Text.Json;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;

namespace DslOpt.Cli.Tests;

internal sealed record Outcome(int Code, string Output, string Errors)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    public Outcome Succeeded()
    {
        Assert.True(Code == 0, Output + Errors);
        return this;
    }

    public void Refused(string says)
    {
        Assert.Contains(says, Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", Errors, StringComparison.Ordinal);
        Assert.Equal(2, Code);
    }
}

/// <summary>A folder and a cache of its own, and the tool run in this process.</summary>
public sealed class Desk : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("dslopt-").FullName;

    static Desk() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    internal static string Vessel => Sample("PressureVessel");

    internal string Cache => this["cache"];

    internal string this[string name] => Path.Combine(folder, name);

    public void Dispose() => Directory.Delete(folder, recursive: true);

    internal static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "Samples", name + ".cs");

    internal string Save(string name, string text, Encoding? encoding = null)
    {
        File.WriteAllText(this[name], text, encoding ?? new UTF8Encoding(false));
        return this[name];
    }

    internal Outcome Run(params string[] args) => Run(null, args, default);

    internal Outcome Run(int? width, string[] args, CancellationToken stop)
    {
        using var output = new StringWriter();
        using var errors = new StringWriter();
        var code = Tool.Run(args, new Session(new Terminal(output, errors) { Width = width }, new CompileCache(Cache), stop));
        return new(code, output.ToString(), errors.ToString());
    }
}
