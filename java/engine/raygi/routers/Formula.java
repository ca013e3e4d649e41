package raygi.routers;

import raygi.knowledge.Situation;

interface Formula {
    double of(Situation situation);
}
