//! Results in a planner's terms, and the files that show a plan.

mod gis;
mod page;
mod results;
mod retunes;

use crate::sandbox::Sandbox;

/// Two bands on two sites, and a third site that is new. In the new plan, only West-1 and East-1 interfere.
pub fn town() -> Sandbox {
    let sandbox = Sandbox::new();
    let problem = "name = 'town'\nchannels = '1-9, 512-520'\ncells = 'cells.csv'\nrelations = 'relations.csv'\n\
                   [bands]\nlow = '1-9'\nhigh = '512-520'\n";
    let cells = "cell,site,band,demand,lat,lon,azimuth,traffic\n\
                 West-1,West,low,2,50,8,90,10\n\
                 West-2,West,high,1,50,8,90,4\n\
                 East-1,East,low,1,50,8.02,270,6\n\
                 East-2,East,high,2,50,8.02,200,20\n\
                 North-1,North,low,1,50.01,8.01,,10\n";
    let relations = "from,to,co,adjacent,separation\nWest-1,East-1,0.4,0.1,\nEast-1,West-1,0.5,0,\n\
                     East-2,West-2,0.25,0.05,\nNorth-1,East-2,,,0\n";
    sandbox.write("problem.toml", problem).write("cells.csv", cells).write("relations.csv", relations);
    sandbox.write("live.csv", "cell,BCCH,TCH\nWest-1,1,5\nWest-2,512,\nEast-1,1,\nEast-2,512,\n");
    sandbox
        .write("new.csv", "cell,BCCH,TCH\nWest-1,1,5\nWest-2,512,\nEast-1,6,\nEast-2,515,520\nNorth-1,1,\n");
    sandbox
}

/// Rewrites one of a sandbox's files.
pub fn edit(sandbox: &Sandbox, file: &str, from: &str, to: &str) {
    let text = sandbox.read(file);
    assert!(text.contains(from), "{file} has no {from}");
    sandbox.write(file, text.replace(from, to));
}

/// The town with a name that is markup of every kind, for a cell, a site, a band and the problem.
pub fn town_of_markup() -> (Sandbox, &'static str) {
    const NAME: &str = "</script><img src=x onerror=alert(1)>]]>&amp;$[name]";
    let sandbox = town();
    for file in ["cells.csv", "relations.csv", "live.csv", "new.csv"] {
        edit(&sandbox, file, "West-1", NAME);
    }
    edit(&sandbox, "cells.csv", ",West,", &format!(",{NAME},"));
    edit(&sandbox, "cells.csv", ",low,", &format!(",{NAME},"));
    edit(&sandbox, "problem.toml", "'town'", &format!("'{NAME}'"));
    edit(&sandbox, "problem.toml", "low =", &format!("'{NAME}' ="));
    (sandbox, NAME)
}
