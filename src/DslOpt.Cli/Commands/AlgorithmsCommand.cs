using System.CommandLine;
using System.Text;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;

namespace DslOpt.Cli.Commands;

internal sealed class AlgorithmsCommand() : ToolCommand("algorithms", "Lists the algorithms.")
{
    public static Algorithm Find(string name, bool isPareto)
    {
        IReadOnlyList<Algorithm> fitting = isPareto ? ParetoAlgorithm.All : Algorithm.All;
        bool IsNamed(Algorithm algorithm) => algorithm.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase);
        if (!fitting.Any(IsNamed) && (isPareto ? Algorithm.All : ParetoAlgorithm.All).FirstOrDefault(IsNamed) is { } other)
        {
            return isPareto && other.Name == new SolveOptions().Algorithm.Name ? other : throw new UsageException(isPareto
                ? $"{other.Name} finds a single design. "
                    + $"With --pareto use {string.Join(" or ", fitting.Select(algorithm => algorithm.Name))}."
                : $"{other.Name} finds the trade-off between objectives, so it needs 'dslopt solve --pareto'.");
        }

        return Names.Find("algorithm", name, fitting, algorithm => algorithm.Name);
    }

    public static string Describe(string name) => name switch
    {
        "auto" => "Chooses and combines methods for the problem",
        "sqp" => "Sequential quadratic programming, a local method",
        "interior-point" => "Sparse interior point method, for large smooth problems",
        "surrogate" => "Fits models to the results so far, for costly simulations",
        "cma-es" => "Covariance matrix adaptation evolution strategy",
        "de" => "Differential evolution",
        "l-shade" => "Success-history adaptive DE with a shrinking population",
        "jso" => "L-SHADE with weighted mutation",
        "lshade-spacma" => "L-SHADE in a hybrid with CMA-ES",
        "adapted-lshade-spacma" => "LSHADE-SPACMA, adapted as in the MTV-WOA paper",
        "ga" => "Genetic algorithm",
        "pso" => "Particle swarm optimisation",
        "adapted-pso" => "PSO, adapted as in the MTV-WOA paper",
        "gwo" => "Grey wolf optimiser",
        "woa" => "Whale optimisation algorithm",
        "mtv-woa" => "Multi-trial-vector whale optimisation",
        "mke" => "Monkey king evolution",
        "quatre" => "Quasi-affine transformation evolution",
        "mmke" => "Multi-trial-vector monkey king evolution",
        "kma" => "Komodo mlipir algorithm, as published",
        "kma-released" => "Komodo mlipir algorithm, as its authors' code runs",
        "mla" => "Mutated leader algorithm",
        "ma" => "Monkey algorithm",
        "ma-plus" => "Improved monkey algorithm",
        "pareto-de" => "With --pareto: differential evolution",
        "nsga-ii" => "With --pareto: non-dominated sorting genetic algorithm",
        _ => "",
    };

    public override int Run(ParseResult arguments, Session session)
    {
        var table = new TextTable("Name", "Method");
        foreach (var algorithm in Algorithm.All.Concat(ParetoAlgorithm.All))
        {
            table.Add(algorithm.Name, Describe(algorithm.Name));
        }

        var text = new StringBuilder(
            $"The default is {new SolveOptions().Algorithm.Name}, and {ParetoAlgorithm.All[0].Name} with --pareto.\n");
        table.AppendTo(text);
        session.Terminal.Print(text.ToString().TrimEnd());
        return ExitCode.Done;
    }
}
