using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using Basic.Reference.Assemblies;
using DslOpt.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Library;

/// <summary>
/// Compiles a class with the generator, and keeps the assembly for as long as the source and the generator stay the same.
/// </summary>
/// <param name="folder">Where the assemblies are kept.</param>
/// <param name="keepsStale">Whether to use what another build of the generator made, as a released program would.</param>
internal sealed class ClassCache(string folder, bool keepsStale)
{
    private const string Usings = "using System;\nusing System.Collections.Generic;\nusing System.Linq;\n";

    /// <summary>Each problem class of a file.</summary>
    public IEnumerable<IProblem> CreateAll(FileInfo file) =>
        CreateAll(Path.GetFileNameWithoutExtension(file.Name), Usings + File.ReadAllText(file.FullName));

    public IProblem Create(string name, string source) => CreateAll(name, source).Single();

    private IEnumerable<IProblem> CreateAll(string name, string source)
    {
        var stem = $"{name}-{Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(source)))[..12]}";
        var path = Path.Combine(folder, $"{stem}-{typeof(ProblemGenerator).Module.ModuleVersionId:N}.dll");
        var kept = Directory.CreateDirectory(folder).GetFiles($"{stem}-*.dll");
        if (keepsStale && kept.Length > 0)
        {
            path = kept.MaxBy(file => file.LastWriteTimeUtc)!.FullName;
        }
        else if (!File.Exists(path))
        {
            var partial = $"{path}.{Environment.ProcessId}";
            File.WriteAllBytes(partial, Compile(name, source));
            File.Move(partial, path, overwrite: true);
        }

        return Assembly.LoadFile(path).GetExportedTypes().Where(typeof(IProblem).IsAssignableFrom)
            .Select(type => (IProblem)Activator.CreateInstance(type)!);
    }

    private static byte[] Compile(string name, string source)
    {
        var compilation = CSharpCompilation.Create(
            name,
            [CSharpSyntaxTree.ParseText(source)],
            [.. Net100.References.All, MetadataReference.CreateFromFile(typeof(IProblem).Assembly.Location)],
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, concurrentBuild: false));
        CSharpGeneratorDriver.Create(new ProblemGenerator())
            .RunGeneratorsAndUpdateCompilation(compilation, out var generated, out var reported);
        using var image = new MemoryStream();
        var errors = reported.Concat(generated.Emit(image).Diagnostics).Where(found => found.Severity == DiagnosticSeverity.Error).ToList();
        return errors.Count == 0 ? image.ToArray() : throw new InvalidOperationException($"{name} does not compile: {errors[0]}");
    }
}
