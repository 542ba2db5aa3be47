switch (args)
{
    case ["quality", .. var rest]:
        return Quality.Verb.Run(rest);
    case ["large", .. var rest]:
        return Large.Verb.Run(rest);
    case ["fronts", .. var rest]:
        return Fronts.Verb.Run(rest);
    case ["drills", .. var rest]:
        return await Drills.Verb.Run(rest);
    case ["cec-speed", .. var rest]:
        return CecSpeed.Verb.Run(rest);
    case ["study-scaling"]:
        return StudyScaling.Verb.Run();
    default:
        Console.Error.WriteLine("""
            The verbs, whose figures are in docs/figures.md. The first four list their own arguments after "help".
              quality         How often the default solver succeeds, and at what cost
              large           Large models: graphs, proofs and time limits
              fronts          Pareto fronts beside pagmo's
              drills          The journal, the cluster and tables, with real processes
              cec-speed [D]   The CEC 2017 suite beside plain loops
              study-scaling   A study's memory, and its gain from a second thread
            """);
        return 2;
}
