using System.Runtime.InteropServices;
using DslOpt.Discrete;

namespace DslOpt.Engines;

/// <summary>The part of SCIP 10's C interface that is used. OR-Tools ships the library, but wraps only its linear rows.</summary>
internal static partial class Scip
{
    public const int Okay = 1;
    public const double Infinity = 1e20;

    // From type_var.h, type_stat.h, type_result.h, type_timing.h and type_event.h.
    public const int Binary = 0, Integer = 1, Continuous = 3;
    public const int Optimal = 1, Infeasible = 2, Unbounded = 3, InfeasibleOrUnbounded = 4;
    public const int DidNotFind = 3, FoundSolution = 15;
    public const int LpOptimal = 1;
    public const uint AfterLpNode = 0x8;
    public const ulong PresolveRound = 0x40000, NodeSolved = 0x700000, LpSolved = 0x6000000, BestSolutionFound = 0x10000000;

    private const string Library = "scip";

    static Scip()
    {
        var file = OperatingSystem.IsWindows() ? "libscip.dll" : OperatingSystem.IsMacOS() ? "libscip.10.0.dylib" : "libscip.so.10.0";
        NativeLibrary.SetDllImportResolver(
            typeof(Scip).Assembly, (name, assembly, paths) => name == Library ? NativeLibrary.Load(file, assembly, paths) : 0);
    }

    /// <exception cref="EngineException">The code is an error.</exception>
    public static void Check(int code)
    {
        if (code != Okay)
        {
            throw new EngineException($"SCIP failed with code {code}.");
        }
    }

    [LibraryImport(Library)]
    public static partial int SCIPcreate(out nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPfree(ref nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPincludeDefaultPlugins(nint scip);

    [LibraryImport(Library)]
    public static partial void SCIPsetMessagehdlrQuiet(nint scip, uint quiet);

    [LibraryImport(Library)]
    public static partial void SCIPmessageSetErrorPrinting(nint printer, nint data);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPsetBoolParam(nint scip, string name, uint value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPsetIntParam(nint scip, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPsetRealParam(nint scip, string name, double value);

    [LibraryImport(Library)]
    public static partial int SCIPsetSubscipsOff(nint scip, uint quiet);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateProbBasic(nint scip, string name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateVarBasic(
        nint scip, out nint column, string name, double lower, double upper, double cost, int type);

    [LibraryImport(Library)]
    public static partial int SCIPaddVar(nint scip, nint column);

    [LibraryImport(Library)]
    public static partial int SCIPreleaseVar(nint scip, ref nint column);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateConsBasicLinear(
        nint scip, out nint row, string name, int count, nint[] columns, double[] factors, double lower, double upper);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateConsBasicIndicator(
        nint scip, out nint row, string name, nint control, int count, nint[] columns, double[] factors, double upper);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateConsBasicNonlinear(nint scip, out nint row, string name, nint body, double lower, double upper);

    [LibraryImport(Library)]
    public static partial int SCIPaddCons(nint scip, nint row);

    [LibraryImport(Library)]
    public static partial int SCIPreleaseCons(nint scip, ref nint row);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprVar(nint scip, out nint result, nint column, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprSum(
        nint scip, out nint result, int count, nint[] terms, double[] factors, double constant, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprProduct(
        nint scip, out nint result, int count, nint[] terms, double factor, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprPow(nint scip, out nint result, nint operand, double exponent, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprExp(nint scip, out nint result, nint operand, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprLog(nint scip, out nint result, nint operand, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprSin(nint scip, out nint result, nint operand, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprCos(nint scip, out nint result, nint operand, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPcreateExprAbs(nint scip, out nint result, nint operand, nint owner = 0, nint data = 0);

    [LibraryImport(Library)]
    public static partial int SCIPreleaseExpr(nint scip, ref nint expression);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPincludeEventhdlrBasic(
        nint scip, out nint handler, string name, string description, nint execute, nint data);

    [LibraryImport(Library)]
    public static partial int SCIPcatchEvent(nint scip, ulong events, nint handler, nint data, nint place);

    [LibraryImport(Library)]
    public static partial ulong SCIPeventGetType(nint happening);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPincludeHeurBasic(
        nint scip, out nint heuristic, string name, string description, byte letter, int priority, int frequency, int offset,
        int deepest, uint timing, uint usesSubScip, nint execute, nint data);

    [LibraryImport(Library)]
    public static partial int SCIPtransformProb(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPsolve(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPinterruptSolve(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPinterruptLP(nint scip, uint interrupts);

    [LibraryImport(Library)]
    public static partial int SCIPgetStatus(nint scip);

    [LibraryImport(Library)]
    public static partial double SCIPgetDualbound(nint scip);

    [LibraryImport(Library)]
    public static partial long SCIPgetNLPIterations(nint scip);

    [LibraryImport(Library)]
    public static partial long SCIPgetNStrongbranchLPIterations(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPgetNVars(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPgetNLPRows(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPgetLPSolstat(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPgetNLPBranchCands(nint scip);

    [LibraryImport(Library)]
    public static partial nint SCIPgetBestSol(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPgetSolVals(nint scip, nint solution, int count, nint[] columns, [Out] double[] values);

    [LibraryImport(Library)]
    public static partial int SCIPcreateOrigSol(nint scip, out nint solution, nint heuristic);

    [LibraryImport(Library)]
    public static partial int SCIPsetSolVals(nint scip, nint solution, int count, nint[] columns, double[] values);

    [LibraryImport(Library)]
    public static partial int SCIPaddSolFree(nint scip, ref nint solution, out uint isStored);

    [LibraryImport(Library)]
    public static partial int SCIPtrySolFree(
        nint scip, ref nint solution, uint explains, uint isWhole, uint bounds, uint integrality, uint rows, out uint isStored);
}
