using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using DslOpt.Proving;
using DslOpt.Simplex;

namespace DslOpt;

/// <summary>
/// Most of a first solve is compiling the solver, and half of that is the prover. So another core compiles the prover while the first
/// local search runs.
/// </summary>
internal static class Warmup
{
    private const BindingFlags Own =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static int hasStarted;

    public static void StartOnce()
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1 && Interlocked.Exchange(ref hasStarted, 1) == 0)
        {
            new Thread(CompileProver) { IsBackground = true, Name = "DslOpt warm-up" }.Start();
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A method that was trimmed needs no compiling.")]
    [UnconditionalSuppressMessage("Trimming", "IL2065", Justification = "A method that was trimmed needs no compiling.")]
    private static void CompileProver()
    {
        // Those that every proof needs, the last first, so that the two threads do not wait for the same method.
        Type[] types =
        [
            typeof(Explaining.Balance), typeof(Explaining.Sensitivity), typeof(Brancher), typeof(Cuts), typeof(Certificate), typeof(Kernel),
            typeof(DualSimplex), typeof(Relaxation), typeof(NodeProcessor), typeof(Ranges), typeof(GapRule), typeof(CutoffRule),
            typeof(SumTerm), typeof(ProductTerm), typeof(Intervals.Interval), typeof(TermBuilder), typeof(Reformulation),
            typeof(BranchAndBound), typeof(Monomial), typeof(CurveTerm), typeof(PowerTerm), typeof(Shaver), typeof(Enumerator),
            typeof(Odometer), typeof(Prover), typeof(Modelling.AdditiveTerms),

            // These are done about when the proof starts, so what ends it and reports it comes next.
            typeof(Tree), typeof(Part), typeof(PrimalHeuristic), typeof(Split), typeof(Local.Repair), typeof(Local.Projection),
            typeof(Explaining.Cautions), typeof(ProofReport), typeof(RunFacts), typeof(DesignFacts), typeof(Algorithms.Finding),
            typeof(Explaining.LastCheck), typeof(DesignReport),
        ];
        foreach (var type in types)
        {
            foreach (var method in (MethodBase[])[.. type.GetConstructors(Own & ~BindingFlags.Static), .. type.GetMethods(Own)])
            {
                var isCheap = !method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization);
                if (isCheap && !method.IsAbstract && !method.ContainsGenericParameters)
                {
                    RuntimeHelpers.PrepareMethod(method.MethodHandle);
                }
            }
        }
    }
}
