using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

/// <summary>Finds the source line of an instruction, where its assembly has portable symbols in it or beside it.</summary>
internal sealed class SourceLines
{
    private static readonly ConditionalWeakTable<Assembly, byte[]> Images = [];

    private readonly Dictionary<MethodBase, List<(int Offset, string File, int Line)>> known = [];

    /// <summary>For an assembly that was loaded from memory.</summary>
    public static void Register(Assembly assembly, byte[] image) => Images.AddOrUpdate(assembly, image);

    public (string File, int Line)? Find(MethodBase method, int offset)
    {
        if (!known.TryGetValue(method, out var points))
        {
            points = known[method] = PointsOf(method);
        }

        return points.FindLast(point => point.Offset <= offset) is { File: not null } found ? (found.File, found.Line) : null;
    }

    [UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "Without a location, no line is named.")]
    private static List<(int Offset, string File, int Line)> PointsOf(MethodBase method)
    {
        var assembly = method.Module.Assembly;
        try
        {
            using var image =
                new PEReader(Images.TryGetValue(assembly, out var bytes) ? new MemoryStream(bytes) : File.OpenRead(assembly.Location));
            var path = bytes is null ? assembly.Location : method.Module.ScopeName;
            image.TryOpenAssociatedPortablePdb(path, beside => File.Exists(beside) ? File.OpenRead(beside) : null, out var symbols, out _);
            using (symbols)
            {
                return symbols is null ? [] : PointsIn(symbols.GetMetadataReader(), method);
            }
        }
        catch (Exception failure)
            when (failure is IOException or ArgumentException or BadImageFormatException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private static List<(int Offset, string File, int Line)> PointsIn(MetadataReader symbols, MethodBase method) =>
    [
        .. from point in symbols.GetMethodDebugInformation(MetadataTokens.MethodDefinitionHandle(method.MetadataToken)).GetSequencePoints()
           where !point.IsHidden
           select (point.Offset, symbols.GetString(symbols.GetDocument(point.Document).Name).Split('/', '\\')[^1], point.StartLine),
    ];
}
