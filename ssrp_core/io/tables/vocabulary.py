"""The ideas that headers speak of, and the words and abbreviations for each."""

FILLER = "filler"
# fmt: off
_WORDS = {
    FILLER: """
        a an the of in on at to for from by with is are be has have does do did this that their your
        his her our my s it its and or if will would should can could may use uses used using user
        users please what which where who how when any per de del la le les l d du des el en para
        por au un une al su votre flag flg ind indicator yn tf bool value val text txt desc descr
        description descriptor field col data info custom ext extension udf usr tbl table vw dbo
        attr attribute attributes properties metadata current cur curr actual assigned asgn primary
        main legal official preferred unique local abbr abbrev abbreviation short dd deg degrees
        decimal wgs approx bus buses ride rides riding travel travels go goes stay stays bound
        dependent only today entry regular normal daily day std standard match matched resolved
        geocoded display ok there here about as been being gets get takes take sit sits remain
        remains seated during while default chosen known usual post association education taught
        expected provided reported listed recorded entered identity demographics demo they them he
        she we you i was were got give enter provide select choose check tick list write put into
        onto than then so but also just very each every all some one both able usually normally
        currently always nearest closest exact exactly typical est sont es son sus mon ma ses ce
        cette que qui quel quelle donde cual como con avec sur dans
    """,
    "unit": """
        mi mile miles km kms m ft feet foot yd yds yard yards meter meters metre metres metro metros
        kilometer kilometers kilometre kilometres millas pies
    """,
    "student": """
        student stu stud stdnt stdt pupil child kid rider learner scholar passenger alumno alumna
        estudiante eleve enfant schuler person kiddo youth client
    """,
    "several": """
        students pupils children kids riders learners scholars passengers pax alumnos estudiantes
        eleves enfants
    """,
    "district": "district lea",
    "class": "class classes instruction",
    "id": "id ids ident identifier identification identifiant uid guid uuid ref reference key",
    "number": "number numbers num no nbr nr nmbr numero",
    "code": "code cd codigo cod",
    "own_id": """
        sid ssid sasid lasid upn uln osis uic usid usi dcid sourced matricula matricule perm
        permanent admission adno sis roll marss edid stn oen adm admno
    """,
    "name": "name names nm nme nombre nombres nom title",
    "full": "full complete completo whole formatted",
    "first": "first fst",
    "last": "last lst",
    "given": "given forename forenames fname prenom vorname fn christian",
    "surname": "surname lname apellido apellidos nachname ln",
    "lat": "lat latitude latitud breite breitengrad",
    "lon": "lon long lng longitude longitud lange",
    "y": "y northing north",
    "x": "x easting east west",
    "place": """
        coord coords coordinate coordinates coordenada coordenadas coordonnees gps geo geocode geom
        geometry wkt shape location loc locn position pos point pt pin map ubicacion centroid
        rooftop parcel loop entrance
    """,
    "home": """
        home hm house res resid residence residential physical phys lives live casa maison hse
        dwelling homes living reside resides
    """,
    "address": """
        address addresses addr adr add domicilio direccion adresse street str calle rue civique voie
        road
    """,
    "line": "line",
    "city": """
        city town municipality locality village suburb ciudad ville commune twp township borough
        community parish
    """,
    "state": "state st province prov region estado",
    "zip": "zip postal postcode cp plz",
    "school": """
        school schools sch schl scl skl campus building bldg site escuela colegio ecole
        etablissement schule centro entity org orgs organization institution facility calendar sc
        dfe urn estab destination dest
    """,
    "attends": """
        attend attends attending attended attendance enrolled enrollment enrolment enroll serving
        frequentee frequente asiste placement
    """,
    "walk": "walk walks walking walked wlk caminata caminar camina marche",
    "limit": """
        max maximum maxi maxima maximo maximale limit limits lim limite allowed allowable allowance
        permitted cap threshold furthest farthest longest within up restriction restricted tolerance
        proposed exceed exceeding less under most
    """,
    "distance": "distance dist dst distancia radius far length range",
    "stop": "stop stops corner parada arret",
    "door": """
        door doors doorstep doorside doorway d2d dtd c2c curb curbs kerb curbside kerbside driveway
        porte puerta domicile
    """,
    "pickup": """
        pickup pickups pu pick picked collect collection collected recogida recoger ramassage
        boarding
    """,
    "type": "type typ kind category cat level lvl lev mode method option tipo style service svc",
    "wheelchair": """
        wheelchair wheelchairs wheel wheels whl whlchr whlchair wchair wchr wc lift lifts ramp
        ruedas roulant rollstuhl tiedown tiedowns securement powerchair tie ties downs roul
    """,
    "chair": "chair chr silla fauteuil",
    "access": "ada accessible accessibility equipped vehicle veh van power manual",
    "ambulatory": "ambulatory ambulant amb",
    "not": "not non without cannot never sin sans exempt",
    "required": """
        need needs needed require requires required requirement requirements req reqd rqd request
        requested necesita requiere besoin approved must
    """,
    "bell": "bell bells hours horario sonnerie",
    "start": "start starts starting begin begins open opens arrival tardy entrada inicio debut",
    "end": """
        end ends ending dismiss dismissal dismissed close closes closing finish finishes out lets
        salida sortie fin
    """,
    "time": "time times tm hora heure min mins minute minutes",
    "morning": "am morning matin manana",
    "afternoon": "pm afternoon dropoff drop off tarde",
    "grade": "grade grades grd gr grado niveau curso klasse",
    "year": "year yr years ano annee",
    "group": "group grp nc",
    "count": "count cnt total qty quantity many headcount head seats load numpoints join cantidad",
    "equipment": """
        equipment equip mobility accommodation accommodations accom special spec sped specialized
        specialised device adaptive
    """,
    "care": """
        aide aid monitor attendant escort chaperone acompanante accompagnateur assistant para
        paraprofessional harness vest booster carseat belt restraint iep 504 ehcp sen disability
        disabled fragile disabilities handicap discapacidad medical med meds medication health
        allergy allergies alert alerts seizure seizures epipen asthma diabetic diabetes oxygen nurse
        animal dog blind deaf vision visually impairment autism behavior behaviour bip custody adult
        met unattended alone supervision supervised release homeless mckinney vento foster hazard
        hazardous hazards cross crossing crutches stairs steps transfer transfers conditioning
        motion sickness carsick hearing visual sensory runner elope elopement wander epilepsy
        insulin trach ventilator cane protective protection court restraining handoff xing haz
    """,
    "transport": """
        transport transportation trans transp trn transporte busing bussing eligible eligibility
        elig ridership waiver opt opted walker zone
    """,
    "status": "status stat",
    "elsewhere": """
        alternate alt second secondary other daycare childcare sitter babysitter next future new
        choice temporary temp
    """,
    "someone_else": """
        parent parents guardian guardians mother mom father dad contact emergency teacher tchr
        driver doctor physician staff counselor counsellor advisor principal employer work sibling
        siblings household padre madre tutor
    """,
    "family": "family famille",
    "unrelated": """
        mail mailing billing email phone tel telephone fax cell mobile birth born dob date previous
        prev prior former old room homeroom lunch meal locker library fee fees average avg gpa score
        language lang county country route run trip tier object objectid fid oid row record feature
        middle nick nickname apt apartment suite unit box altitude elevation term course seat team
        colour color photo login username password ticket tract block census minimum accuracy
        precision source updated created modified meals pledge donation fund amount balance paid
        gender sex race ethnicity age points edited edit editor creator shirt size sport sports club
        band orchestra choir music instrument gifted talented ell esl eal lep migrant military
        religion nationality citizenship consent permission media internet laptop chromebook ipad
        book books yearbook premium hispanic latino white black asian indian islander native credits
        rank honor honors absent absences tardies graduation graduate cohort suffix initial pronoun
        pronouns timestamp version etag hash sync globalid area notes note comment comments remarks
        memo birthday immunization vaccine picture survey volunteer pta newsletter diploma exam test
        reading math maths
    """,
}
# fmt: on
IDEAS: dict[str, str] = {}
for _idea, _words in _WORDS.items():
    IDEAS |= {word: _idea for word in _words.split() if word not in IDEAS}
