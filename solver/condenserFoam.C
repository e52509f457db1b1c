// condenserFoam: steady condensation in one straight port, whose wall is cooled by air.
//
// The liquid forms a film with a sharp interface, in equilibrium with the vapour. The case is
// described in constant/condenserProperties, and the fluid in constant/fluidTables. Each time step
// is one iteration. The exit status is 0 whether or not the run has converged: that is in the last
// line of the log, and in postProcessing/summary.json.

#include "argList.H"
#include "IOdictionary.H"
#include "Output.H"
#include "Time.H"

using namespace Foam;

int main(int argc, char* argv[])
{
    argList::addNote("Steady condensation in one straight port, whose wall is cooled by air.");
    argList::addBoolOption("startOnly", "Write the fields from which it would start, and stop");
    argList::noFunctionObjects();
#include "setRootCase.H"
#include "createTime.H"
    const fvMesh mesh(
        IOobject(polyMesh::defaultRegion, runTime.timeName(), runTime, IOobject::MUST_READ)
    );

    const auto constantFile = [&](const word& name)
    { return IOobject(name, runTime.constant(), mesh, IOobject::MUST_READ); };
    const IOdictionary properties(constantFile("condenserProperties"));
    const FluidTables fluid{IOdictionary(constantFile("fluidTables"))};
    const dictionary& controls = mesh.solution::solutionDict();
    const dictionary& relaxation = controls.subDict("relaxationFactors");

    const PortMesh port(mesh);
    const AirCooledWall wall(port, properties.subDict("wall"));
    PortState state(port, fluid, properties);
    Film film(state, properties, relaxation.get<scalar>("film"));
    Flow flow(state, film, properties, relaxation.get<scalar>("flow"));
    Energy energy(state, film, wall);
    Monitor monitor(state, film, flow, energy, controls.subDict("convergence"));
    const Output output(state, film, flow, energy, wall);

    if (args.found("startOnly"))
    {
        output.writeFields();
        return 0;
    }

    bool finished = false;
    while (!finished)
    {
        ++runTime;
        Info << "Time = " << runTime.timeName() << nl;

        flow.solve();
        energy.solve();
        film.correct();

        finished = monitor.finished();
        if (finished || output.isDue())
        {
            output.writeFields();
        }
    }
    output.writeResults(monitor);

    Info << "End: " << monitor.status() << " after " << runTime.timeIndex() << " iterations"
         << endl;
    return 0;
}
