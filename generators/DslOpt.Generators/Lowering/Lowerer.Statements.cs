using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static DslOpt.Generators.Lowering.Terms;

namespace DslOpt.Generators.Lowering;

internal sealed partial class Lowerer
{
    private string Statement(IOperation? operation) => operation is null ? Nothing : Nested(operation, LowerStatement);

    private string Block(IEnumerable<IOperation> statements) => Term(TermKind.Block, [.. statements.Select(Statement)]);

    private string LowerStatement(IOperation operation)
    {
        switch (operation)
        {
            case IBlockOperation block:
                return Block(block.Operations);
            case IVariableDeclarationGroupOperation group:
                return Term(TermKind.Block, [.. group.Declarations.SelectMany(declaration => declaration.Declarators).Select(Declarator)]);
            case IExpressionStatementOperation statement:
                return Statement(statement.Operation);
            case IConditionalOperation { Type: null } test:
                return Term(TermKind.If, Expression(test.Condition), Statement(test.WhenTrue), Statement(test.WhenFalse));
            case IForLoopOperation loop:
                return Term(
                    TermKind.Block,
                    Block(loop.Before),
                    Term(TermKind.Loop, Test(loop.Condition), Block(loop.AtLoopBottom), Statement(loop.Body)));
            case IWhileLoopOperation loop:
                return Term(TermKind.Loop, (loop.ConditionIsTop ? "" : "do ") + Test(loop.Condition), Nothing, Statement(loop.Body));
            case IForEachLoopOperation { IsAsynchronous: false } loop:
                return ForEach(loop);
            case ISwitchOperation choice:
                return Switch(choice);
            case IBranchOperation { BranchKind: BranchKind.Break or BranchKind.Continue } branch:
                return Term(branch.BranchKind == BranchKind.Break ? TermKind.Break : TermKind.Continue);
            case IReturnOperation { Kind: OperationKind.YieldReturn } yield:
                return Term(TermKind.Yield, Expression(yield.ReturnedValue!));
            case IReturnOperation exit:
                return Term(TermKind.Return, exit.ReturnedValue is null ? Unset : Expression(exit.ReturnedValue));
            case ITryOperation attempt:
                return Try(attempt);
            case ILocalFunctionOperation function:
                LowerFunction(LocalFunction(function.Symbol), function.Symbol, function.Body);
                return Nothing;
            case ILabeledOperation labeled:
                return Statement(labeled.Operation);
            case IEmptyOperation:
                return Nothing;
            default:
                return LowerExpression(operation);
        }
    }

    private string Test(IOperation? condition) => condition is null ? True : Expression(condition);

    private string Declarator(IVariableDeclaratorOperation declarator)
    {
        var (local, value) = (declarator.Symbol, declarator.GetVariableInitializer()?.Value);
        if (value is null)
        {
            // A struct may be filled field by field.
            return Declare(local, CodeOf(local.Type) == TypeCode.Object && local.Type.IsValueType ? shapes.Default(local.Type) : Unset);
        }

        return Declare(local, local.IsRef ? Address(value) : Expression(value));
    }

    private string ForEach(IForEachLoopOperation loop)
    {
        var (slot, items) = (nextSlot++, Expression(loop.Collection));
        var binding = loop.LoopControlVariable switch
        {
            IVariableDeclaratorOperation { Symbol.IsRef: true } => Unread("it loops over references", escapes: true),
            IVariableDeclaratorOperation only => Declare(only.Symbol, AsNumber(Local(slot), only.Symbol.Type)),
            var targets => Deconstruct(targets, Local(slot), ElementTypeOf(loop)),
        };
        return Term(TermKind.ForEach, Word(slot), items, Term(TermKind.Block, binding, Statement(loop.Body)));
    }

    private static ITypeSymbol? ElementTypeOf(IForEachLoopOperation loop) =>
        loop.Syntax is Microsoft.CodeAnalysis.CSharp.Syntax.CommonForEachStatementSyntax syntax
            ? Microsoft.CodeAnalysis.CSharp.CSharpExtensions.GetForEachStatementInfo(loop.SemanticModel, syntax).ElementType
            : null;

    private string Switch(ISwitchOperation choice)
    {
        var before = new List<string>();
        var value = Keep(Expression(choice.Value), before);
        string Matches(ICaseClauseOperation clause) => clause switch
        {
            ISingleValueCaseClauseOperation single => IsConstant(value, single.Value),
            IPatternCaseClauseOperation pattern => And(Pattern(pattern.Pattern, value), Test(pattern.Guard)),
            _ => True,
        };

        var sections = choice.Cases.OrderBy(section => section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default))
            .Select(section => (Test: section.Clauses.Select(Matches).Aggregate(False, Or), Body: Block(section.Body))).ToList();
        var chain = Enumerable.Reverse(sections).Aggregate(Nothing, (rest, section) => Term(TermKind.If, section.Test, section.Body, rest));
        return Term(TermKind.Block, [.. before, Term(TermKind.Switch, chain)]);
    }

    private string Try(ITryOperation attempt)
    {
        var (body, last) = (Statement(attempt.Body), Statement(attempt.Finally));

        // The handlers never run here, but the recorder must see what they may write.
        var handlers = attempt.Catches.Select(clause => Statement(clause.Handler)).ToList();
        return handlers.Count == 0 ? Term(TermKind.Try, body, last) : Term(TermKind.Try, ["catches", body, last, .. handlers]);
    }
}
